import { Buyer, formatDollars, loadConfig } from "./index.ts";
import { explain } from "./payment-error.ts";

const USAGE = "Usage: npm start -- URL [URL...]";

async function printBody(response: Response): Promise<void> {
  const body = Buffer.from(await response.arrayBuffer());
  // Text gets a line of its own. Anything else is passed on byte for byte.
  const isText = /^text\/|json/i.test(response.headers.get("Content-Type") ?? "");
  const output = isText && body.at(-1) !== 0x0a ? Buffer.concat([body, Buffer.from("\n")]) : body;
  // Waiting for the write means that nothing more is bought once the reader has gone.
  await new Promise<void>((resolve, reject) => {
    process.stdout.write(output, (error) => (error ? reject(error) : resolve()));
  });
}

async function buy(buyer: Buyer, url: string): Promise<void> {
  const { response, paid } = await buyer.fetch(url);
  console.error(`${url}: paid ${formatDollars(paid)}, ${formatDollars(buyer.remaining)} left`);
  await printBody(response);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
}

async function main(urls: string[]): Promise<void> {
  if (urls.length === 0) throw new Error(USAGE);
  // All are checked first, so that a slip in the last one costs nothing.
  const bad = urls.findIndex((url) => !/^https?:\/\//i.test(url) || !URL.canParse(url));
  if (bad >= 0) throw new Error(`Argument ${bad + 1} is not an http(s) URL.\n${USAGE}`);

  const buyer = new Buyer(loadConfig());
  for (const url of urls) {
    await buy(buyer, url).catch((error) => {
      const [spent, left] = [buyer.spent, buyer.remaining].map(formatDollars);
      throw new Error(`${url}: ${explain(error)}\nStopped with ${spent} spent and ${left} left.`);
    });
  }
}

// A failed write is reported through its callback.
process.stdout.on("error", () => {});

await main(process.argv.slice(2)).catch((error) => {
  console.error(explain(error));
  process.exitCode = 1;
});
