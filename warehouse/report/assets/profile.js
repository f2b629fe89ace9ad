// The drawings along the road: profiles and the mass-haul diagram.

function alongChart(id, height, profile, paint) {
  const chart = new Chart(document.getElementById(id), height, [72, 10, 12, 36], paint);
  chart.home = () => { [chart.x, chart.y] = [span([0, profile.length], 0.01, 1), [0, 1]]; };
  return chart;
}

// The values in the window, or all of them if it is off the road.
function inView(chart, distances, values) {
  const seen = values.filter((value, i) => value !== null && distances[i] >= chart.x[0] && distances[i] <= chart.x[1]);
  return seen.length ? seen : values;
}

function levelAt({ distance, level }, along) {
  const position = (along / distance.at(-1)) * (distance.length - 1);
  const index = Math.min(Math.max(Math.floor(position), 0), distance.length - 2);
  return level[index] + (position - index) * (level[index + 1] - level[index]);
}

function paintStructures(chart, profile) {
  for (const [kind, from, to, height] of profile.structures) {
    if (kind === "culvert") {
      add(chart.body, "circle", { class: "culvert", cx: chart.px(from), cy: chart.py(levelAt(profile, from) - height) - 3, r: 3 });
      continue;
    }
    const stations = [from, ...profile.distance.filter((along) => along > from && along < to), to];
    chart.lines(kind, [stations.flatMap((along) => [along, levelAt(profile, along)])]);
  }
}

function paintGrades(chart, profile) {
  const { points, grades } = profile;
  chart.label(chart.left - 26, chart.top + 8, "Grade, %", "small");
  chart.label(chart.left - 16, chart.top + 23, "PVI", "small");
  chart.lines("thin", [points.flatMap(([along, height]) => [along, height])]);
  points.forEach(([along, height, length], index) => {
    const x = chart.px(along), y = chart.py(height);
    chart.path("thin", `M${x} ${chart.top}v16`);
    const isInner = index > 0 && index < grades.length;
    if (isInner && x > chart.left && x < chart.right) chart.label(x, chart.top + 23, `${index}`);
    if (length * chart.scale > 24) {
      chart.path("hollow", `M${x} ${y - 4}l3.5 6h-7Z`);
      for (const end of [along - length / 2, along + length / 2]) {
        add(chart.body, "circle", { class: "hollow", cx: chart.px(end), cy: chart.py(levelAt(profile, end)), r: 2 });
      }
    }
    if (index === grades.length) return;
    const from = Math.max(x, chart.left), to = Math.min(chart.px(points[index + 1][0]), chart.right);
    if (to - from > 5.2 * grades[index].length) chart.label((from + to) / 2, chart.top + 8, grades[index], "small");
  });
}

function profileChart(id, height, profile) {
  return alongChart(id, height, profile, (chart) => {
    const { distance, ground, level } = profile;
    const [low, high] = span([...inView(chart, distance, ground), ...inView(chart, distance, level)], 0.08, 2);
    chart.y = [low, high + ((high - low) * 34) / (chart.bottom - chart.top - 34)];
    const stretch = (chart.py(0) - chart.py(1)) / chart.scale;
    const title = `Station, ${DATA.units.length}; heights exaggerated ${figure(stretch, 1)} times`;
    chart.axes(stationTicks(profile.ranges, 70 / chart.scale), title, `Elevation, ${DATA.units.length}`, [low, high]);
    const isCarried = (along) => profile.structures.some(([, from, to]) => along > from && along < to);
    chart.earthwork(zip(distance, ground.map((z, i) => (isCarried(distance[i]) ? null : z))), zip(distance, level));
    paintStructures(chart, profile);
    chart.lines("ground", [zip(distance, ground)]);
    chart.lines(profile === PROFILE ? "road" : "baseline", [zip(distance, level)]);
    paintGrades(chart, profile);
  });
}

function paintMoves(chart, foot) {
  const largest = DATA.moves.reduce((most, move) => Math.max(most, move.volume), 0);
  const isSeen = ({ from, to }) => Math.max(from, to) >= chart.x[0] && Math.min(from, to) <= chart.x[1];
  const inWindow = DATA.moves.filter((move) => move.volume >= 0.05 && isSeen(move));
  const shown = inWindow.sort((a, b) => b.volume - a.volume).slice(0, 20);
  for (const move of shown) {
    const from = chart.px(move.from), to = chart.px(move.to), middle = (from + to) / 2;
    const rise = move.offSite ? 40 : Math.min(12 + Math.abs(to - from) / 5, 62);
    let d = `M${from} ${foot}Q${middle} ${foot - 2 * rise} ${to} ${foot}`;
    if (move.offSite) d = move.kind === "borrow" ? `M${to} ${foot - rise}V${foot}` : `M${from} ${foot}v${-rise}`;
    chart.path(`move ${move.kind}`, d, { style: `stroke-width: ${0.8 + 3.2 * Math.sqrt(move.volume / largest)}` });
    if (middle > chart.left) chart.label(middle, foot - rise - 10, figure(move.volume, move.volume < 10 ? 1 : 0));
  }
}

function paintMass(chart) {
  const band = 115, foot = chart.bottom - 22;
  const [low, high] = span([0, ...inView(chart, SECTIONS.distance, SECTIONS.mass)], 0.08, 10);
  chart.y = [low - ((high - low) * band) / (chart.bottom - chart.top - band), high];
  const ticks = stationTicks(PROFILE.ranges, 70 / chart.scale), { length, volume } = DATA.units;
  chart.axes(ticks, `Station, ${length}; moves in ${volume} as dug`, `Mass ordinate, ${volume}`, [low, high]);
  chart.path("thin", `M${chart.left} ${chart.py(0)}H${chart.right}M${chart.left} ${foot}H${chart.right}`);
  for (const mark of DATA.reference_points.filter((mark) => !["control point", "pass through", "crossing"].includes(mark.kind))) {
    const x = chart.px(mark.distance), half = (mark.length * chart.scale) / 2, text = `${mark.kind}: ${mark.name}`;
    if (x < chart.left || x > chart.right) continue;
    chart.path(half ? "block" : "solid", half ? `M${x - half} ${chart.top}H${x + half}V${foot}H${x - half}Z` : `M${x - 4} ${foot - 2}h8v8h-8Z`);
    const reach = 3.3 * text.length + 4, inside = Math.min(Math.max(x, reach), chart.width - reach);
    [foot + 14, chart.top + 8, chart.top + 24].some((y) => chart.label(inside, y, text));
  }
  for (const [kind, from, to] of PROFILE.structures.filter(([kind]) => kind !== "culvert")) {
    chart.path("block", `M${chart.px(from)} ${chart.top}H${chart.px(to)}V${foot}H${chart.px(from)}Z`);
    chart.label(chart.px((from + to) / 2), chart.top + 8, kind);
  }
  chart.lines("mass", [zip(SECTIONS.distance, SECTIONS.mass)]);
  paintMoves(chart, foot);
}

function paintConvergence(chart) {
  const steps = DATA.convergence;
  chart.x = [0, 1.03 * Math.max(steps.at(-1)[0], 10)];
  chart.y = span(steps.map(([, cost]) => cost), 0.08, 10);
  chart.axes(chart.numberTicks(chart.x, chart.width / 100), "Solves, cached ones too", "Cost");
  chart.lines("road", [steps.flatMap(([solves, cost], i) => [solves, cost, steps[i + 1]?.[0] ?? chart.x[1], cost])]);
}

function paintByCurves(chart) {
  const [counts, costs] = [0, 1].map((axis) => DATA.byCurves.map((point) => point[axis]));
  chart.x = [counts[0] - 0.5, counts.at(-1) + 0.5];
  chart.y = span(costs, 0.12, 10);
  chart.axes(counts.map((count) => [count, String(count)]), "Curves", "Cost");
  chart.lines("road", [DATA.byCurves.flat()]);
  for (const [count, cost] of DATA.byCurves) chart.path("solid", `M${chart.px(count) - 3} ${chart.py(cost) - 3}h6v6h-6Z`);
}

function paintSight(chart) {
  const { needed, distance, ahead, back } = DATA.sight, { length } = DATA.units;
  chart.y = [0, 1.6 * needed];
  chart.axes(stationTicks(PROFILE.ranges, 70 / chart.scale), `Station of the eye, ${length}`, `Seen, ${length}`, chart.y);
  chart.lines("mass", [[0, needed, PROFILE.length, needed]]);
  chart.lines("baseline", [zip(distance, back)]);
  chart.lines("road", [zip(distance, ahead)]);
}
