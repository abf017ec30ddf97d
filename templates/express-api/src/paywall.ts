import type { PaywallProvider } from "@x402/core/server";
{%- if paywall %}
import { evmPaywall } from "@x402/paywall/evm";
{%- endif %}
import manifest from "../package.json" with { type: "json" };

const NETWORK_NAMES: Record<string, string> = {
  "eip155:84532": "Base Sepolia (testnet)",
  "eip155:8453": "Base",
};
{%- unless paywall %}

const UNITS_PER_USDC = 1e6;
{%- endunless %}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The page that a browser gets with its 402. */
export const paywall: PaywallProvider = {
  generateHtml(paymentRequired) {
    const [offer] = paymentRequired.accepts;
    if (!offer) throw new Error("A paid route needs a price.");
    const name = escapeHtml(manifest.displayName);
    const network = escapeHtml(NETWORK_NAMES[offer.network] ?? offer.network);
{%- if paywall %}

    // The library pastes its input into a script without escaping it for HTML, and that input
    // holds the caller's URL. So it is given the price alone, and the rest is added here.
    const page = evmPaywall.generateHtml(offer, { x402Version: 2, accepts: [] }, {});
    const settings = { paymentRequired, appName: manifest.displayName };
    const json = JSON.stringify(settings).replaceAll("<", "\\u003c");
    // Behind an HTTPS proxy, only the browser knows the page's real address.
    const script = `Object.assign(window.x402, ${json}, { currentUrl: location.href });`;
    const style = "padding: 2rem 1rem 0; text-align: center; overflow-wrap: anywhere";
    const header = `<header style="${style}"><b>${name}</b><p>Paid on ${network}</p></header>`;

    // Functions, because "$" has a meaning in a replacement string.
    return page
      .replace("<body>", () => `<body>${header}<script>${script}</script>`)
      .replace(/<title>.*?<\/title>/, () => `<title>${name}: payment required</title>`);
{%- else %}
    const price = Number(offer.amount) / UNITS_PER_USDC;

    return `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${name}: payment required</title>
  <body style="max-width: 36rem; margin: 4rem auto; padding: 0 1rem; font-family: system-ui">
    <h1>${name}</h1>
    <p>This request costs $${price} in USDC. Paid on ${network}.</p>
    <p>Send it with an <a href="https://x402.org">x402</a> client, which pays for it.</p>
  </body>
</html>`;
{%- endif %}
  },
};
