// The cross-section at the marked station.

const CARRIED = ["On a bridge", "In a tunnel"];

function paintSection(chart, index) {
  const level = SECTIONS.level[index], { length } = DATA.units;
  const [works, stripped, ...strata] = SECTIONS.shapes[index].map((flat) =>
    flat.map((hundredths, i) => hundredths / 100 + (i % 2 ? level : 0)));
  const paved = strata.pop();
  const ground = stripped.map((value, i) => value + (i % 2 ? SECTIONS.topsoil : 0));
  const [xs, ys] = [0, 1].map((axis) => [...works, ...paved, ...ground].filter((_, i) => i % 2 === axis));
  chart.enclose(span(xs, 0.02, 1), span(ys, 0.15, 1));
  const ticks = chart.numberTicks(chart.x, chart.width / 55);
  const sided = ticks.map(([x, text]) => [x, x < 0 ? `${text.slice(1)} L` : x > 0 ? `${text} R` : "0"]);
  chart.axes(sided, `Offset, ${length}`, `Elevation, ${length}`);
  const carried = ["bridge", "tunnel"][SECTIONS.kind[index]];
  if (carried) chart.lines(carried, [works]);
  else chart.earthwork(stripped, works);
  chart.lines("thin", [stripped, [0, chart.y[0], 0, chart.y[1]]]);
  chart.lines("ground", [ground]);
  strata.forEach((top, below) => {
    if (!top.length) return;
    chart.lines("stratum", [top]);
    const y = chart.py(top[1]) + 10, name = SECTIONS.strata[below + 1];
    if (y < chart.bottom - 7) chart.label(chart.px(top[0]) + 3.3 * name.length, y, name);
  });
  chart.lines("road", [works]);
  if (paved.length) chart.lines("mass", [paved]);
}

function readout(index) {
  const { length, area } = DATA.units, ground = SECTIONS.ground[index];
  return `Road ${figure(SECTIONS.level[index], 2)} ${length}, ` +
    `ground ${ground === null ? "not surveyed" : `${figure(ground, 2)} ${length}`}. ` +
    `${CARRIED[SECTIONS.kind[index]] ?? `Cut ${figure(SECTIONS.cut[index], 1)} ${area}, fill ${figure(SECTIONS.fill[index], 1)} ${area}`}.`;
}
