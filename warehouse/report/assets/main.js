// Makes the drawings, and ties them to one marked station.

const byId = (id) => document.getElementById(id);
const PRINT_WIDTH = 760;
let marked = nearestSection((index) => -SECTIONS.cut[index] - SECTIONS.fill[index]);

const plan = planChart(byId("plan"), 400, paintPlan);
const profile = profileChart("profile", 300, PROFILE);
const mass = alongChart("mass", 330, PROFILE, paintMass);
const section = new Chart(byId("section"), 276, [60, 10, 10, 36], (chart) => paintSection(chart, marked));
const charts = [plan, profile, mass, section, ...[...document.querySelectorAll("[data-alternative]")].map(alternativeChart)];
if (byId("baseline-profile")) {
  charts.push(profileChart("baseline-profile", 260, DATA.profiles.baseline));
  charts.at(-1).listen();
}
if (DATA.options) {
  charts.push(planChart(byId("options-map"), 480, paintOptions, DATA.options));
  charts.at(-1).listen();
}
if (byId("convergence")) charts.push(new Chart(byId("convergence"), 200, [90, 10, 12, 36], paintConvergence));
if (byId("curves")) charts.push(new Chart(byId("curves"), 200, [90, 10, 12, 36], paintByCurves));

const along = [profile, mass];
if (DATA.sight) {
  along.push(alongChart("sight", 190, PROFILE, paintSight));
  charts.push(along.at(-1));
}
for (const chart of along) chart.group = along;
plan.onDraw = () => plan.marker.setAttribute("d", across(onPlan(plan, SECTIONS.distance[marked]), 20));
plan.listen((x, y) => mark(nearestSection((i) => Math.hypot(SECTIONS.spot[2 * i] - x, SECTIONS.spot[2 * i + 1] - y))));
for (const chart of profile.group) {
  chart.onDraw = () => chart.marker.setAttribute("d", `M${chart.px(SECTIONS.distance[marked])} ${chart.top}V${chart.bottom}`);
  chart.listen((distance) => mark(sectionAt(distance)));
}

function mark(index) {
  byId("slider").value = marked = index;
  byId("station").textContent = SECTIONS.label[index];
  byId("readout").textContent = readout(index);
  section.draw();
  for (const chart of [plan, ...along]) chart.onDraw();
}

function layOut(isPrint) {
  for (const chart of charts) {
    const isSmall = chart === section || chart.svg.dataset.alternative;
    chart.resize(isPrint ? PRINT_WIDTH * (isSmall ? 0.55 : 1) : undefined);
    chart.home?.();
    chart.draw();
  }
}

// 1+250 and 12+50 are both 1250.
function goTo({ target }) {
  const text = target.value.trim().replace(/\+(\d+)/, (_, rest) => rest.padStart(DATA.stationDigits, "0"));
  const station = text ? Number(text) : NaN;
  const found = PROFILE.ranges.find(([begin, end, first]) => station > first - 0.01 && station < first + end - begin + 0.01);
  target.setCustomValidity(found ? "" : `Stations run from ${SECTIONS.label[0]} to ${SECTIONS.label.at(-1)}.`);
  if (target.reportValidity()) mark(sectionAt(found[0] + station - found[2]));
}

for (const button of document.querySelectorAll("[data-zoom]")) {
  const chart = charts.find((chart) => chart.name === button.parentNode.dataset.for);
  button.addEventListener("click", () => chart.zoom(Number(button.dataset.zoom)));
}
byId("slider").max = SECTIONS.distance.length - 1;
byId("slider").addEventListener("input", ({ target }) => mark(Number(target.value)));
byId("go").addEventListener("change", goTo);
addEventListener("resize", () => {
  if (!matchMedia("print").matches && plan.svg.clientWidth !== plan.width) layOut(false);
});
addEventListener("beforeprint", () => layOut(true));
addEventListener("afterprint", () => layOut(false));
layOut(false);
mark(marked);
