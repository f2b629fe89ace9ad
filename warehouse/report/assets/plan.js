// The plan, and the small plans of the alternatives.

const SECTIONS = DATA.sections, PLAN = DATA.plan, PROFILE = DATA.profiles[DATA.role];

function nearestSection(cost) {
  let best = 0;
  for (let index = 1; index < SECTIONS.distance.length; index++) if (cost(index) < cost(best)) best = index;
  return best;
}

const sectionAt = (distance) => nearestSection((index) => Math.abs(SECTIONS.distance[index] - distance));
const spotOf = (index) => SECTIONS.spot.slice(2 * index, 2 * index + 2);

// Where a distance falls on the page, and the unit vector to the left of the road there.
function onPlan(chart, distance) {
  const after = SECTIONS.distance.findIndex((other) => other > distance);
  const next = after < 0 ? SECTIONS.distance.length - 1 : Math.max(after, 1);
  const [[x0, y0], [x1, y1]] = [spotOf(next - 1), spotOf(next)];
  const share = (distance - SECTIONS.distance[next - 1]) / (SECTIONS.distance[next] - SECTIONS.distance[next - 1]);
  const [xa, ya] = spotOf(Math.max(next - 2, 0)), run = Math.hypot(x1 - xa, y1 - ya) || 1;
  return [chart.px(x0 + share * (x1 - x0)), chart.py(y0 + share * (y1 - y0)), (ya - y1) / run, (xa - x1) / run];
}

const across = ([x, y, dx, dy], reach) => `M${x - reach * dx} ${y - reach * dy}L${x + reach * dx} ${y + reach * dy}`;

function northAndScale(chart, { north } = PLAN) {
  const x = chart.width - 36, y = 36, turn = (north * Math.PI) / 180;
  add(chart.front, "circle", { cx: x, cy: y, r: 29, fill: "#fff", "fill-opacity": 0.85 });
  chart.path("solid", "M0 -13L6 15L0 9L-6 15Z", { transform: `translate(${x} ${y}) rotate(${north})` }, chart.front);
  chart.label(x + 21 * Math.sin(turn), y - 21 * Math.cos(turn), "N");
  const length = roundStep(60 / chart.scale), bar = length * chart.scale, foot = chart.height - 10;
  add(chart.front, "rect", { x: 4, y: foot - 22, width: bar + 16, height: 28, fill: "#fff", "fill-opacity": 0.85 });
  chart.path("mass", `M12 ${foot - 5}V${foot}h${bar}v-5`, {}, chart.front);
  chart.label(12 + bar / 2, foot - 11, `${figure(length, length < 1 ? 1 : 0)} ${DATA.units.length}`);
  chart.taken.push([x - 30, 0, chart.width, y + 30], [0, foot - 22, bar + 20, chart.height]);
}

function paintGround(chart, map, fields) {
  const [left, bottom, right, top] = map.shade.bounds;
  const size = { width: (right - left) * chart.scale, height: (top - bottom) * chart.scale };
  add(chart.body, "image", { href: map.shade.href, x: chart.px(left), y: chart.py(top), ...size, preserveAspectRatio: "none" });
  for (const line of map.contours.lines) chart.lines(line.major ? "contour major" : "contour", line.paths);
  for (const field of ["zones", "land", "no_go", "crossings", "streams", ...fields]) chart.lines(`site-${field}`, map.site[field]);
  chart.lines("corridor", map.corridor);
}

function paintOptions(chart) {
  const map = DATA.options;
  paintGround(chart, map, []);
  for (const { structures } of map.options) for (const [kind, outline] of structures) chart.lines(`site-${kind}`, [outline]);
  map.options.map(({ role }, index) => [`option-${index % 4}`, [map.lines[role]]]).reverse().forEach((line) => chart.lines(...line));
  northAndScale(chart, map);
  const marks = [["Start", [0, 0]], ["End", map.end], ...map.options.map(({ spot }, index) => [`Option ${index + 1}`, spot])];
  for (const [text, [east, north]] of marks) {
    const x = chart.px(east), y = chart.py(north);
    add(chart.body, "circle", { class: "solid", cx: x, cy: y, r: 3 });
    [0, 16, -16].some((aside) => [-12, 12, -26, 26].some((down) => chart.label(x + aside, y + down, text)));
  }
}

function paintPlan(chart) {
  paintGround(chart, PLAN, ["edges", "bridge", "tunnel"]);
  chart.lines("limit-cut", PLAN.limits.cut);
  chart.lines("limit-fill", PLAN.limits.fill);
  if (DATA.role !== "baseline" && PLAN.lines.baseline) chart.lines("baseline", [PLAN.lines.baseline]);
  chart.lines("road", [PLAN.lines[DATA.role]]);
  chart.lines("site-culvert", PLAN.site.culvert);
  northAndScale(chart);
  for (const mark of DATA.reference_points) {
    const x = chart.px(mark.spot[0]), y = chart.py(mark.spot[1]);
    chart.path("solid", `M${x - 4} ${y - 4}h8v8h-8Z`);
    chart.taken.push([x - 4, y - 4, x + 4, y + 4]);
    [22, -22, 36].some((down) => chart.label(x, y + down, `${mark.kind}: ${mark.name}`));
  }
  for (const [distance, text] of stationTicks(PROFILE.ranges, 70 / chart.scale)) {
    const place = onPlan(chart, distance), [x, y, dx, dy] = place;
    chart.path("ink", across(place, 9));
    [1, -1].some((side) => chart.label(x + side * 36 * dx, y + side * 22 * dy, text));
  }
  PLAN.corners.forEach(([east, north], index) => {
    const x = chart.px(east), y = chart.py(north);
    if (chart.label(x, y + 13, `PI${index + 1}`)) chart.path("hollow", `M${x} ${y - 4}l3.5 6h-7Z`);
  });
  for (const line of PLAN.contours.lines.filter((line) => line.major)) {
    const spots = line.paths.flatMap((flat) => [0.15, 0.5, 0.85].map((share) => {
      const index = 2 * Math.floor((share * flat.length) / 2);
      return [chart.px(flat[index]), chart.py(flat[index + 1])];
    }));
    spots.some(([x, y]) => chart.label(x, y, String(line.level), "height"));
  }
}

function planChart(svg, height, paint, { bounds } = PLAN) {
  const chart = new Chart(svg, height, [0, 0, 0, 0], paint), [left, bottom, right, top] = bounds;
  chart.home = () => chart.enclose(span([left, right], 0.03, 1), span([bottom, top], 0.08, 1));
  return chart;
}

function alternativeChart(svg) {
  return planChart(svg, 230, (chart) => {
    chart.lines("site-no_go", PLAN.site.no_go);
    chart.lines("thin", PLAN.corridor);
    chart.lines("road", [PLAN.lines.optimized]);
    chart.lines("alternative", [PLAN.lines[svg.dataset.alternative]]);
    northAndScale(chart);
  });
}
