import "./binding.js";

export { fromStream, type Streamed } from "./from-stream.js";
export type { Stream } from "./interop.js";
export { type StreamOptions, toStream } from "./to-stream.js";
