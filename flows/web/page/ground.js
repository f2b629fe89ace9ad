import { call, latestOnly, make } from "./common.js";
import { study } from "./draft.js";

/** @param {Line} line @returns {Spot[]} Leaflet takes north first. */
export const onMap = (line) => Array.from({ length: line.length / 2 }, (_, at) => [line[2 * at + 1], line[2 * at]]);

/** @param {number[]} bounds */
export const boxOf = (bounds) => L.latLngBounds(onMap(bounds));

export const map = L.map("map", {
  crs: L.CRS.Simple,
  center: [0, 0],
  zoom: 0,
  minZoom: -9,
  maxZoom: 5,
  zoomSnap: 0.25,
  attributionControl: false,
  doubleClickZoom: false,
});
L.control.scale({ metric: study.units.length === "m", imperial: study.units.length !== "m" }).addTo(map);
map.createPane("ground").style.zIndex = "250";
const ground = L.layerGroup().addTo(map);
const renderer = L.canvas({ pane: "ground" });

const drawGround = latestOnly(async () => {
  const box = map.getBounds().pad(0.1);
  const { shade, bounds, contours } = await call("ground", {
    bounds: [box.getWest(), box.getSouth(), box.getEast(), box.getNorth()],
  });
  ground.clearLayers();
  L.imageOverlay(shade, boxOf(bounds), { pane: "tilePane", alt: "Shaded relief" }).addTo(ground);
  for (const { level, major, paths } of contours?.lines ?? []) {
    const lines = paths.map(onMap);
    L.polyline(lines, { renderer, color: "#6b5a45", weight: major ? 1 : 0.4, opacity: 0.6, interactive: false }).addTo(
      ground,
    );
    for (const line of major ? lines.filter((/** @type {Spot[]} */ one) => one.length > 20) : []) {
      const icon = L.divIcon({ className: "level", html: String(level) });
      L.marker(line[line.length >> 1], { icon, pane: "ground", interactive: false, keyboard: false }).addTo(ground);
    }
  }
});
map.on("moveend", drawGround);

/** @type {Record<string, string>} */
const COLOURS = { no_go: "#b00020", crossings: "#0072b2", streams: "#0072b2", land: "#7a8a00" };

export function drawSite() {
  for (const { kind, name, lines } of study.site) {
    const isLine = kind === "crossings" || kind === "streams";
    const words = make("span", {}, `${kind.replaceAll("_", " ")}: ${name}`);
    L.polyline(lines.map(onMap), { fill: !isLine, color: COLOURS[kind] ?? "#7b2fbe", weight: 1.5, fillOpacity: 0.12 })
      .bindTooltip(words, { sticky: true })
      .addTo(map);
  }
}
