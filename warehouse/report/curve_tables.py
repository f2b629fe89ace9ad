"""The curve tables of the delivered road."""

from warehouse.delivery.curves import grades
from warehouse.delivery.delivery import Delivery
from warehouse.report.figures import NONE, Table, deflection, number, station


def horizontal(delivery: Delivery) -> Table:
    road, units, grid = delivery.road, delivery.units, delivery.grid
    has_spirals, unit = bool(road.design.plan.spirals.any()), units.length_label

    def lengths(*metres: float) -> list[str]:
        return [f"{units.length(length):z.3f}" for length in metres]

    def coordinates(x: float, y: float) -> list[str]:
        return [f"{x / grid.unit:z.3f}", f"{y / grid.unit:z.3f}"]

    measures = ["Tangent in", "Tangent out", "Spiral in", "Spiral out"] if has_spirals else ["Tangent"]
    headings = [
        *("PI", "Station", f"Easting, {grid.unit_name}", f"Northing, {grid.unit_name}", "Deflection"),
        *(f"{name}, {unit}" for name in ("Radius", *measures, "Arc")),
        *(("TS", "SC", "CS", "ST") if has_spirals else ("PC", "PT")),
    ]
    rows = []
    for curve in road.horizontal:
        point = curve.point
        spirals = (curve.tangent_out, point.spiral_in, point.spiral_out) if has_spirals else ()
        marks = (curve.start, *((curve.arc_start, curve.arc_end) if has_spirals else ()), curve.end)
        rows.append(
            [
                str(curve.number),
                units.station(road.stations.at(curve.start) + curve.tangent_in),
                *coordinates(point.x, point.y),
                deflection(curve.turn),
                *lengths(point.radius, curve.tangent_in, *spirals, curve.arc_end - curve.arc_start),
                *(station(road, units, mark) for mark in marks),
            ]
        )
    start, end = (
        [name, station(road, units, distance), *coordinates(point.x, point.y), *[""] * (len(headings) - 4)]
        for name, distance, point in (
            ("Start", 0.0, road.design.horizontal[0]),
            ("End", road.length, road.design.horizontal[-1]),
        )
    )
    return Table(headings, [start, *rows, end])


def vertical(delivery: Delivery) -> Table:
    road, units = delivery.road, delivery.units
    unit, slopes = units.length_label, [f"{100 * grade:+z.3f}" for grade in grades(road.design)]
    first, *_, last = heights = [f"{units.length(point.elevation):z.3f}" for point in road.design.vertical]
    rows = [
        [
            str(curve.number),
            station(road, units, curve.distance),
            heights[curve.number],
            *slopes[curve.number - 1 : curve.number + 1],
            f"{units.length(curve.length):.3f}",
            number(units.length(curve.k), 2),
            NONE if not curve.length else "crest" if curve.grade_out < curve.grade_in else "sag",
            station(road, units, curve.start),
            station(road, units, curve.end),
        ]
        for curve in road.vertical
    ]
    return Table(
        [
            *("PVI", "Station", f"Elevation, {unit}", "Grade in, %", "Grade out, %"),
            *(f"Length, {unit}", f"K, {unit}/%", "Curve", "BVC", "EVC"),
        ],
        [
            ["Start", station(road, units, 0.0), first, "", slopes[0], *[""] * 5],
            *rows,
            ["End", station(road, units, road.length), last, slopes[-1], *[""] * 6],
        ],
    )


def superelevation(delivery: Delivery) -> Table:
    road, units = delivery.road, delivery.units
    marks = (
        "Crown ends",
        "Outer half level",
        "Full rate from",
        "Full rate to",
        "Outer half level",
        "Crown again",
    )
    rows = [
        [
            str(curve.number),
            number(100 * abs(curve.rate), 1),
            *(station(road, units, at if 0 <= at <= road.length else None) for at in curve.distances),
        ]
        for curve in road.tilted
    ]
    return Table(["PI", "Rate, %", *marks], rows)
