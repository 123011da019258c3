/** A quick sum that tells two texts apart. It is synchronous, unlike `crypto.subtle`, and no defence against forgery. */
export function checksum(text: string): number {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum = (Math.imul(sum, 31) + text.charCodeAt(at)) >>> 0;
  return sum;
}
