// The trip: its pins, its closed roads and its settings. They can be written as a URL's query, and read back.
import { byId, element, get } from './page.js';

export const lonLat = (place) => `${place.wrap().lng.toFixed(7)},${place.lat.toFixed(7)}`;

const percent = (value) => `${Math.round(100 * value)}%`;
const SHOWN = { theta: percent, detour: percent, stretch: (value) => `${value}×`, apart: (value) => `${value} m` };
// Where a mode's defaults are not those of the form.
const DEFAULTS = { cheapest_set: { theta: '0.5', detour: '0' }, disjoint: { k: '2' } };

function placeOf(text) {
  const [lon, lat] = text?.split(',').map(parseFloat) ?? [];
  return Math.abs(lon) <= 180 && Math.abs(lat) <= 90 ? L.latLng(lat, lon) : null;
}

export class Trip {
  // `onChange(isSettled)` also hears of the steps of a drag, which are not.
  constructor(map, firstEnds, onChange) {
    Object.assign(this, { map, firstEnds, onChange, form: byId('options'), stops: [], closed: new Map() });
    this.sliders = [...this.form.querySelectorAll('[type=range]')];
    this.ends = firstEnds.map((place, at) => this.pin(place, 'AB'[at]));
    map.createPane('closed').style.zIndex = 450;
    this.form.oninput = (event) => {
      if (event.target.name === 'mode') this.changeMode();
      onChange(false);
    };
    this.form.onchange = () => onChange(true);
  }

  pin(place, label) {
    const icon = L.divIcon({ className: 'pin', html: label, iconSize: [24, 24] });
    return L.marker(place, { icon, draggable: true }).addTo(this.map)
      .on('drag', () => this.onChange(false)).on('dragend', () => this.onChange(true));
  }

  places() {
    return [this.ends[0], ...this.stops, this.ends[1]].map((pin) => pin.getLatLng());
  }

  defaultOf(slider) {
    return DEFAULTS[this.mode]?.[slider.name] ?? slider.defaultValue;
  }

  // What the user has not set follows the mode.
  changeMode() {
    const unset = this.sliders.filter((slider) => slider.value === this.defaultOf(slider));
    this.mode = this.form.mode.value;
    for (const slider of unset) slider.value = this.defaultOf(slider);
  }

  addStop(place) {
    const stop = this.pin(place, '');
    stop.on('click', () => {
      this.stops.splice(this.stops.indexOf(stop.remove()), 1);
      this.onChange(true);
    });
    this.stops.push(stop);
  }

  close(road) {
    if (this.closed.has(road.id)) return;
    const style = { color: '#d7191c', weight: 9, pane: 'closed', bubblingMouseEvents: false };
    const line = L.geoJSON(road.line, style).addTo(this.map).on('click', () => {
      line.remove();
      this.closed.delete(road.id);
      this.onChange(true);
    });
    this.closed.set(road.id, { line, name: road.name || `edge ${road.id}` });
  }

  // A stop or a closed road has a button, which does what a click on it does: it takes it back.
  show() {
    for (const slider of this.sliders) {
      slider.nextElementSibling.value = (SHOWN[slider.name] ?? String)(slider.value);
      slider.parentElement.hidden = slider.parentElement.dataset.modes?.split(' ').includes(this.mode) === false;
    }
    this.stops.forEach((stop, at) => { stop.getElement().textContent = at + 1; });
    byId('changes').replaceChildren(...[
      ...this.stops.map((stop, at) => [stop, `Stop ${at + 1}`]),
      ...[...this.closed.values()].map(({ line, name }) => [line, `Closed: ${name}`]),
    ].map(([layer, label]) => {
      const item = document.createElement('li');
      item.append(Object.assign(element('button', `${label} ✕`), { onclick: () => layer.fire('click') }));
      return item;
    }));
  }

  write() {
    return new URLSearchParams([
      ['from', lonLat(this.ends[0].getLatLng())], ['to', lonLat(this.ends[1].getLatLng())],
      ...this.stops.map((stop) => ['via', lonLat(stop.getLatLng())]),
      ...[...this.closed.keys()].map((id) => ['avoid', id]),
      ...new FormData(this.form),
    ]);
  }

  // What is missing or makes no sense is as at first. Of two readings at once, the later counts.
  async read(query) {
    this.lastQuery = query;
    const roads = await Promise.allSettled(query.getAll('avoid').map((id) => get('road', { id })));
    if (query !== this.lastQuery) return;
    this.form.reset();
    this.form.mode.value = query.get('mode');
    this.mode = this.form.mode.value;
    for (const slider of this.sliders) {
      const value = parseFloat(query.get(slider.name));
      slider.value = Number.isFinite(value) ? value : this.defaultOf(slider);
    }
    ['from', 'to'].forEach((name, at) => this.ends[at].setLatLng(placeOf(query.get(name)) ?? this.firstEnds[at]));
    for (const stop of this.stops.splice(0)) stop.remove();
    for (const place of query.getAll('via').map(placeOf)) if (place) this.addStop(place);
    for (const { line } of this.closed.values()) line.remove();
    this.closed.clear();
    for (const { value } of roads) if (value) this.close(value);
  }
}
