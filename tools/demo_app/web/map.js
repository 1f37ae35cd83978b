// Each change of the trip asks for new routes, and once it is settled makes an entry in the history.
import { byId, element, get } from './page.js';
import { Routes } from './routes.js';
import { Trip, lonLat } from './trip.js';

const RETRY_MS = 1000;

const start = await get('start');
const firstEnds = start.trip.map(([lon, lat]) => L.latLng(lat, lon));
const map = L.map('map', { doubleClickZoom: false, maxZoom: 19 }).setView(firstEnds[0], 15);
const tiles = L.tileLayer('tile?z={z}&x={x}&y={y}', { maxZoom: map.getMaxZoom(), attribution: element('span', start.credit).innerHTML });
L.control.scale({ imperial: false }).addTo(map);

let chosen = 0;
const trip = new Trip(map, firstEnds, (isSettled) => {
  chosen = 0;
  if (isSettled) remember();
  update();
});
const routes = new Routes(map, (index, event) => {
  if (event && byId('tools').tool.value !== 'ends') return useTool(event);
  routes.choose(chosen = index);
  return remember();
});

function remember() {
  const query = trip.write();
  if (chosen > 0) query.set('route', chosen + 1);
  const search = `?${query}`.replaceAll('%2C', ',');
  if (search !== location.search) history.pushState(null, '', search);
}

async function recall() {
  const query = new URLSearchParams(location.search);
  await trip.read(query);
  chosen = query.get('route') - 1;
  await update();
  const bounds = L.latLngBounds([...trip.places(), ...routes.places()]);
  if (!map.hasLayer(tiles) || !map.getBounds().contains(bounds)) map.fitBounds(bounds.pad(0.1), { animate: false });
  tiles.addTo(map);
}

let lacksTiles = false;
tiles.on('tileerror', () => { lacksTiles = true; });

async function askForRoutes() {
  trip.show();
  const places = trip.places();
  let answer;
  try {
    answer = await get('routes', trip.write());
    if (!answer.features.length && !answer.notices.length) answer.notices.push('No route leads from A to B.');
    if (lacksTiles) tiles.redraw();
    lacksTiles = false;
  } catch (error) {
    answer = { features: [], notices: [error.message], sql: '' };
    if (error.isTemporary) setTimeout(update, RETRY_MS);
  }
  routes.show(answer.features, places);
  routes.choose(chosen);
  byId('message').textContent = answer.notices.join('\n');
  Object.assign(byId('remedy'), {
    hidden: !answer.remedy,
    textContent: answer.remedy?.action,
    onclick() {
      for (const [name, value] of Object.entries(answer.remedy.settings)) trip.form[name].value = value;
      trip.onChange(true);
    },
  });
  byId('time').textContent = answer.sql && `The query took ${answer.ms.toFixed(1)} ms`;
  byId('sql').textContent = answer.sql;
  byId('copy').textContent = 'Copy SQL';
}

// One request at a time. Changes that come meanwhile, as in a drag, make one more.
let isStale = false;
async function update() {
  isStale = true;
  if (document.body.ariaBusy === 'true') return;
  document.body.ariaBusy = 'true';
  while (isStale) {
    isStale = false;
    await askForRoutes();
  }
  document.body.ariaBusy = 'false';
}

let nextEnd = 0;
const tools = {
  ends(place) {
    trip.ends[nextEnd].setLatLng(place);
    nextEnd = 1 - nextEnd;
    byId('next-end').textContent = 'AB'[nextEnd];
  },
  stop: (place) => trip.addStop(place),
  close: async (place) => trip.close(await get('road', { at: lonLat(place), z: map.getZoom() })),
};

// A quick drag ends beside its pin, and the browser then reports a click on the map.
let hasPressedPin = false;
document.addEventListener('pointerdown', (event) => { hasPressedPin = event.target.matches('.pin'); }, true);

async function useTool(event) {
  if (hasPressedPin) return;
  try {
    await tools[byId('tools').tool.value](event.latlng);
    trip.onChange(true);
  } catch (error) {
    byId('message').textContent = error.message;
  }
}

map.on('click', useTool);
window.onpopstate = recall;
byId('copy').onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId('sql').textContent);
    byId('copy').textContent = 'Copied';
  } catch {
    getSelection().selectAllChildren(byId('sql'));
    byId('copy').textContent = 'Now press Ctrl-C';
  }
};
recall();
