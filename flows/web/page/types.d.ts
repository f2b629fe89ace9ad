/** Flat x and y of each point, in metres. */
type Line = number[];
type Spot = [number, number];
type Place = { x: number; y: number; entry?: number | null };
type Point = Place & { radius: number; spiral_in?: number; spiral_out?: number; hold?: string | null };
type Draft = {
  points: Point[];
  ends: Spot[];
  passes: (Place & { within: number })[];
  pins: (Place & { elevation: number })[];
  areas: { corners: Spot[]; entry?: number | null }[];
  settings: Record<string, string>;
};
type Kind = "points" | "ends" | "passes" | "pins" | "areas";
type Choice = { kind: Kind; index: number; corner?: number };
type Bill = { cost: number; length: number; items: [string, number][] };
type Road = Bill & {
  line: Line;
  footprint: Line[];
  structures: Line[];
  spots: Line;
  stations: number[];
  ground: number[];
  levels: number[];
  mass: number[];
  broken: string[];
  warnings?: string[];
};
type Field = { key: string; value: string; usual: string; unit: string; choices: string[]; help: string };
type Study = {
  title: string;
  name: string;
  draft: Draft;
  saved: Draft;
  bounds: number[];
  site: { kind: string; name: string; lines: Line[] }[];
  notes: string[];
  form: Field[];
  units: { metres: number; map: number; length: string; volume: string };
};
type Run = { id: string; when: string; kind: string; roads: (Bill & { line: Line; points: Point[] })[] };
