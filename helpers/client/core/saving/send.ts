import type { Data } from "../../../model/shape.js";

/** A request that is about to leave. A `before-save` listener may change any of it. */
export interface Outgoing {
  url: string;
  method: string;
  headers: Record<string, string>;
  /** A plain object is sent as JSON. */
  body?: URLSearchParams | FormData | Data;
  /** It outlives the page. */
  keepalive?: boolean;
}

/** A reply. Its status is 0 if none came, and its body undefined if that was not JSON. */
export interface Reply {
  status: number;
  body?: Data;
  redirected?: boolean;
}

function toReply(status: number, text: string, redirected: boolean): Reply {
  try {
    const body = text || status > 299 ? JSON.parse(text) : {};
    return { status, body: typeof body === "object" && body ? body : undefined, redirected };
  } catch {
    return { status, redirected };
  }
}

/** `fetch` cannot say how much of a body has gone. */
function upload({ url, method, headers, body }: Outgoing, onProgress: (share: number) => void): Promise<Reply> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open(method, url);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress(total && loaded / total);
    request.onloadend = () => {
      const { status, responseText, responseURL } = request;
      resolve(toReply(status, responseText, responseURL !== new URL(url, document.baseURI).href.replace(/#.*/, "")));
    };
    onProgress(0);
    request.send(body as FormData);
  });
}

/** Sends a request for JSON. It never rejects. */
export async function send(request: Outgoing, onProgress?: (share: number) => void): Promise<Reply> {
  const { url, method, body, keepalive } = request;
  const isJson = !!body && !(Symbol.iterator in Object(body));
  const headers = {
    Accept: "application/json",
    ...(isJson && { "Content-Type": "application/json" }),
    ...request.headers,
  };
  if (onProgress && body instanceof FormData && typeof XMLHttpRequest !== "undefined")
    return upload({ ...request, headers }, onProgress);
  try {
    const sent = (isJson ? JSON.stringify(body) : body) as BodyInit;
    const response = await fetch(url, { method, headers, body: sent, keepalive });
    return toReply(response.status, await response.text(), response.redirected);
  } catch {
    return { status: 0 };
  }
}
