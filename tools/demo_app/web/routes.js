// The routes, on the map and in the list. One of them is chosen, and has a dark edge and arrows.
import { byId, element } from './page.js';

// Colours that the colour-blind can tell apart.
const COLOURS = ['#0072b2', '#f0a202', '#b5179e', '#009e73', '#56b4e9', '#5d3a00'];
const DANGER = { color: '#d7191c', weight: 16, opacity: 0.45, fillOpacity: 0, interactive: false, className: 'shared' };
const ARROW_GAP = 90; // pixels

function likeness({ max_similarity, close_length, exposure }) {
  if (exposure === undefined) return ['Overlap', `${Math.floor(100 * max_similarity)}%`];
  return close_length === null ? ['Exposure', exposure] : ['Too near', `${Math.round(close_length)} m`];
}

export class Routes {
  // `onClick(index, event)` hears of clicks on a route: in the list, the event is missing.
  constructor(map, onClick) {
    Object.assign(this, { map, onClick, lines: [], chosen: 0 });
    this.layers = L.layerGroup().addTo(map);
    this.casing = L.layerGroup().addTo(map);
    this.arrows = L.layerGroup().addTo(map);
    map.on('moveend', () => this.drawArrows());
  }

  show(features, pins) {
    this.layers.clearLayers();
    for (const { properties: { shared } } of features) {
      const pointToLayer = (_, place) => L.circleMarker(place, { radius: 12 });
      if (shared) L.geoJSON(shared, { style: DANGER, interactive: false, pointToLayer }).addTo(this.layers);
    }
    // Each line is thinner than the one beneath it, so that a shared road shows every route on it.
    this.lines = features.map(({ geometry }, index) => L.polyline(
      L.GeoJSON.coordsToLatLngs(geometry.coordinates),
      { color: COLOURS[index], weight: 2.5 * (features.length - index) + 2, className: 'route', bubblingMouseEvents: false },
    ).on('click', (event) => this.onClick(index, event)).addTo(this.layers));
    if (features.length) {
      this.drawSnaps(pins);
      [byId('likeness').textContent] = likeness(features[0].properties);
    }
    byId('routes').replaceChildren(...features.map(({ properties }, index) => this.row(properties, index)));
  }

  row(route, index) {
    const row = Object.assign(document.createElement('tr'), { tabIndex: 0 });
    row.append(...[
      route.label, (route.cost / 60).toFixed(1), (route.metres / 1000).toFixed(1),
      route.stretch.toFixed(2), likeness(route)[1],
    ].map((text) => element('td', text)));
    row.style.setProperty('--colour', COLOURS[index]);
    row.onclick = () => this.onClick(index);
    row.onkeydown = (event) => event.key === 'Enter' && row.click();
    return row;
  }

  // The pins are the start, the stops and the end.
  drawSnaps(pins) {
    const places = this.lines[0].getLatLngs();
    const nearest = (pin) => {
      const points = places.map((place) => this.map.project(place, 22));
      const target = this.map.project(pin, 22);
      const near = points.slice(1).map((point, at) => L.LineUtil.closestPointOnSegment(target, points[at], point));
      return this.map.unproject(near.reduce((a, b) => (b.distanceTo(target) < a.distanceTo(target) ? b : a)), 22);
    };
    pins.forEach((pin, at) => {
      const snapped = at === 0 ? places[0] : at === pins.length - 1 ? places.at(-1) : nearest(pin);
      const style = { color: '#1f2933', weight: 2, dashArray: '2 5', interactive: false, className: 'snap' };
      L.polyline([pin, snapped], style).addTo(this.layers);
    });
  }

  places() {
    return this.lines.flatMap((line) => line.getLatLngs());
  }

  choose(index) {
    this.chosen = index in this.lines ? index : 0;
    [...byId('routes').children].forEach((row, at) => { row.ariaCurrent = String(at === this.chosen); });
    const line = this.lines[this.chosen];
    this.casing.clearLayers();
    if (line) {
      const style = { color: '#1f2933', weight: line.options.weight + 4, interactive: false };
      L.polyline(line.getLatLngs(), style).addTo(this.casing).bringToBack();
    }
    this.drawArrows();
  }

  drawArrows() {
    this.arrows.clearLayers();
    const points = this.lines[this.chosen]?.getLatLngs().map((place) => this.map.project(place)) ?? [];
    let ahead = ARROW_GAP / 2;
    points.slice(1).forEach((to, at) => {
      const step = to.subtract(points[at]);
      const length = to.distanceTo(points[at]);
      for (; ahead < length; ahead += ARROW_GAP) {
        const place = this.map.unproject(points[at].add(step.multiplyBy(ahead / length)));
        if (!this.map.getBounds().contains(place)) continue;
        const html = document.createElement('div');
        html.style.rotate = `${Math.atan2(step.y, step.x)}rad`;
        const icon = L.divIcon({ className: 'arrow', html, iconSize: [14, 14] });
        L.marker(place, { icon, interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(this.arrows);
      }
      ahead -= length;
    });
  }
}
