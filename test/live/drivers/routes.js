// Prints the routes of a trip with every option bound, then with every option NULL.

const { Client } = require('pg');

async function main(text, start, end, stop1, stop2, edge) {
  const db = new Client();
  await db.connect();
  const options = [2, 0.8, 'ssvp_dml', [stop1, stop2], [Number(edge)], true, '5 seconds'];
  for (const values of [options, options.map(() => null)]) {
    const { rows } = await db.query({ name: 'routes', text, values: [start, end, ...values] });
    for (const { cost, edges, line } of rows) {
      console.log(JSON.stringify([cost, edges.map(Number), line]));
    }
  }
  await db.end();
}

main(...process.argv.slice(2));
