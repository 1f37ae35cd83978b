// Usage: node valhalla.js PACKAGE_FOLDER CONFIG <requests.json
//
// Times Valhalla's answer to each request, in this process, from JSON text to JSON text.
const fs = require("fs");
const [folder, config] = process.argv.slice(2);
const { actor } = new (require(folder).Actor)(fs.readFileSync(config, "utf8"));

async function timed(request) {
  const text = JSON.stringify(request);
  const start = performance.now();
  const reply = await actor.route(text, false).catch((error) => {
    if (error.httpCode !== 400) throw error; // 400 is a trip without a route
  });
  const ms = performance.now() - start;
  if (!reply) return { ms, routes: [] };
  const first = JSON.parse(reply);
  const routes = [first, ...(first.alternates ?? [])];
  return { ms, routes: routes.map(({ trip }) => [trip.summary.time, trip.legs[0].shape]) };
}

async function main() {
  const answers = [];
  for (const request of JSON.parse(fs.readFileSync(0, "utf8"))) answers.push(await timed(request));
  console.log(JSON.stringify(answers));
}

main();
