const MAX_BYTES = 255

/** Makes one path component safe the way cargo-generate does, which on Windows goes further. */
export function sanitizeFileName(name: string, windows = process.platform === 'win32'): string {
  // eslint-disable-next-line no-control-regex -- control codes are what it replaces
  let safe = name.replaceAll(/[/?<>\\:*|"\u0000-\u001F\u0080-\u009F]/g, '_').replace(/^\.+$/, '_')
  if (windows) safe = safe.replace(/^(con|prn|aux|nul|com\d|lpt\d)(\..*)?$/i, '_').replace(/(?<![. ])[. ]+$/, '_')
  if (Buffer.byteLength(safe) <= MAX_BYTES) return safe
  return safe.slice(0, new TextEncoder().encodeInto(safe, new Uint8Array(MAX_BYTES)).read)
}
