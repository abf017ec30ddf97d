const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 5;

/** An agent's context is small, and an API's answer need not be. */
const MAX_CHARACTERS = 100_000;

export function parseApiUrl(text: string): URL | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const url = new URL(text);
  return url.username || url.password ? undefined : url;
}

/** A fetch for GET requests that never leaves the origin of `api`, not even for a redirect. */
export function confinedFetch(api: URL): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init);
    let url = new URL(request.url);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      // A blob: URL has the origin of the URL inside it, hence the protocol.
      if (url.origin !== api.origin || url.protocol !== api.protocol) {
        const what = redirects === 0 ? "That path leads" : "The API redirected";
        throw new Error(`${what} outside ${api.origin}, the only origin that may be called.`);
      }
      const { headers, signal } = request;
      const response = await fetch(url, { headers, signal, redirect: "manual" });
      const location = response.headers.get("Location");
      if (location === null || !REDIRECTS.includes(response.status)) return response;
      await response.body?.cancel();
      url = new URL(location, url);
    }
    throw new Error(`The API redirected more than ${MAX_REDIRECTS} times.`);
  };
}

export async function readText(response: Response): Promise<string> {
  let text = "";
  for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += chunk;
    if (text.length > MAX_CHARACTERS) {
      return `${text.slice(0, MAX_CHARACTERS)}\n[Cut off after ${MAX_CHARACTERS} characters]`;
    }
  }
  return text;
}
