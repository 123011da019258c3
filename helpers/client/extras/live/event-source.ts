import type { Outgoing } from "../../core/for-extras.js";

/** The server writes something every 20 seconds, so a connection that is silent for longer is dead. */
const SILENCE = 50_000;

function parse(block: string): [name: string, data: string, part?: string] {
  const values = (field: string): string[] =>
    block.split("\n").flatMap((line) => (line.startsWith(`${field}:`) ? line.slice(field.length + 1).trim() : []));
  return [values("event")[0] ?? "", values("data").join("\n"), values("part")[0]];
}

/**
 * Reads Server-Sent Events until the connection ends. `EventSource` sends no headers, gives
 * up for good on a 503, and is missing from Node 20.
 */
export async function readEvents(
  { url, method, headers }: Outgoing,
  stop: AbortController,
  onReply: (response: Response, isStream: boolean) => void,
  onEvent: (name: string, data: string, part?: string) => void,
): Promise<void> {
  let timer = setTimeout(() => stop.abort(), SILENCE);
  try {
    const accept = "text/event-stream";
    const response = await fetch(url, {
      method,
      headers: { Accept: accept, ...headers },
      signal: stop.signal,
      cache: "no-store",
    });
    const isStream = response.ok && !!response.headers.get("content-type")?.startsWith(accept);
    onReply(response, isStream);
    if (!isStream || !response.body) return;
    const reader = response.body.getReader();
    const decoder = new TextDecoder();
    let rest = "";
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      clearTimeout(timer);
      timer = setTimeout(() => stop.abort(), SILENCE);
      const blocks = (rest + decoder.decode(read.value, { stream: true })).split(/\r?\n\r?\n/);
      rest = blocks.pop() as string;
      // In a turn of its own, so that a listener which throws is reported and does not end the connection.
      for (const block of blocks) queueMicrotask(() => onEvent(...parse(block)));
    }
  } catch {
    // However it ended, the caller connects again.
  } finally {
    clearTimeout(timer);
    stop.abort();
  }
}
