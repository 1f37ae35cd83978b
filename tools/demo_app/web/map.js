// The page's state is its markers, its closed roads and its form. Each change asks for new routes.
// Text from the database goes in through textContent only.

// Colours that the colour-blind can tell apart.
const COLOURS = ['#0072b2', '#f0a202', '#b5179e', '#009e73', '#56b4e9', '#d55e00'];
const byId = (id) => document.getElementById(id);
const lonLat = (place) => `${place.wrap().lng.toFixed(6)},${place.lat.toFixed(6)}`;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

async function get(path, parameters = []) {
  const response = await fetch(`${path}?${new URLSearchParams(parameters)}`);
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

const start = await get('start');
const trip = start.trip.map(([lon, lat]) => L.latLng(lat, lon));
const map = L.map('map', { doubleClickZoom: false });
map.fitBounds(L.latLngBounds(trip).pad(0.1));
L.tileLayer('tile?z={z}&x={x}&y={y}', {
  maxZoom: 19, attribution: element('span', start.credit).innerHTML,
}).addTo(map);
map.createPane('closed').style.zIndex = 450;
const lines = L.layerGroup().addTo(map);
const ends = [pin(trip[0], 'A'), pin(trip[1], 'B')];
const stops = new Set();
const closed = new Set();

function pin(place, label) {
  const icon = L.divIcon({ className: 'pin', html: label, iconSize: [24, 24] });
  return L.marker(place, { icon, draggable: true }).on('drag', update).addTo(map);
}

// Each line is thinner than the one beneath it, so that a shared road shows every route on it.
function draw(features) {
  lines.clearLayers();
  byId('routes').replaceChildren(...features.map((feature, index) => {
    const { path_id, roads, cost, metres, stretch, max_similarity } = feature.properties;
    const style = { color: COLOURS[index], weight: 2.5 * (features.length - index) + 0.5 };
    const line = L.geoJSON(feature, { ...style, interactive: false }).addTo(lines);
    const row = document.createElement('tr');
    row.append(...[
      roads.join(', ') || `Route ${path_id}`,
      (cost / 60).toFixed(1), (metres / 1000).toFixed(1), stretch.toFixed(2),
      `${Math.round(100 * max_similarity)}%`,
    ].map((text) => element('td', text)));
    row.style.setProperty('--colour', style.color);
    row.onmouseenter = () => lines.eachLayer((it) => it.setStyle({ opacity: it === line ? 1 : 0.2 }));
    row.onmouseleave = () => lines.eachLayer((it) => it.setStyle({ opacity: 1 }));
    return row;
  }));
}

async function route() {
  const form = byId('options');
  byId('k-shown').value = form.k.value;
  byId('theta-shown').value = Number(form.theta.value).toFixed(2);
  form.theta.disabled = form.mode.value === 'pgr_ksp';
  let answer;
  try {
    answer = await get('routes', [
      ...new FormData(form),
      ['from', lonLat(ends[0].getLatLng())], ['to', lonLat(ends[1].getLatLng())],
      ...[...stops].map((stop) => ['via', lonLat(stop.getLatLng())]),
      ...[...closed].map((id) => ['avoid', id]),
    ]);
    if (!answer.features.length) answer.notices.push('No route.');
  } catch (error) {
    answer = { features: [], notices: [error.message], sql: '' };
  }
  draw(answer.features);
  byId('message').textContent = answer.notices.join('\n');
  byId('time').textContent = answer.sql && `The query took ${answer.ms.toFixed(1)} ms`;
  byId('sql').textContent = answer.sql;
}

// One request at a time. Changes that come meanwhile, as in a drag, make one more.
let isStale = false;
async function update() {
  isStale = true;
  if (document.body.ariaBusy === 'true') return;
  document.body.ariaBusy = 'true';
  while (isStale) {
    isStale = false;
    await route();
  }
  document.body.ariaBusy = 'false';
}

// Adds a stop or a closed road. A click on it, or on its button, takes it back.
function addChange(set, member, layer, label) {
  const item = document.createElement('li');
  item.append(element('button', `${label} ✕`));
  item.onclick = () => {
    set.delete(member);
    layer.remove();
    item.remove();
    update();
  };
  layer.on('click', item.onclick);
  set.add(member);
  byId('changes').append(item);
}

let nextEnd = 0;
let stopCount = 0;
const tools = {
  ends(place) {
    ends[nextEnd].setLatLng(place);
    nextEnd = 1 - nextEnd;
    byId('next-end').textContent = 'AB'[nextEnd];
  },
  stop(place) {
    stopCount = stops.size ? stopCount + 1 : 1;
    const stop = pin(place, String(stopCount));
    addChange(stops, stop, stop, `Stop ${stopCount}`);
  },
  async close(place) {
    const road = await get('road', { at: lonLat(place), z: map.getZoom() });
    if (closed.has(road.id)) return;
    const style = { color: '#d7191c', weight: 9, pane: 'closed', bubblingMouseEvents: false };
    addChange(closed, road.id, L.geoJSON(road.line, style).addTo(map),
              `Closed: ${road.name || `edge ${road.id}`}`);
  },
};

map.on('click', async (event) => {
  try {
    await tools[byId('tools').tool.value](event.latlng);
    update();
  } catch (error) {
    byId('message').textContent = error.message;
  }
});
byId('options').oninput = update;
byId('copy').onclick = () => navigator.clipboard.writeText(byId('sql').textContent);
update();
