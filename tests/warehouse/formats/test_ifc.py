import ifcopenshell
import ifcopenshell.api.alignment
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.unit
import ifcopenshell.validate
import numpy as np
import pytest
from ifcopenshell import ifcopenshell_wrapper

from tests.warehouse.cases import NAME


def opened(case):
    return ifcopenshell.file.from_string((case.folder / "alignment.ifc").read_text(encoding="ascii"))


@pytest.mark.parametrize("name", ["everything", "feet", "straight", "to standard", "structures"])
def test_it_is_valid(cases, name):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(opened(cases(name)), logger, express_rules=name == "feet")
    assert logger.statements == []


def test_its_geometry_follows_the_road(case):
    model = opened(case)
    assert model.schema_identifier == "IFC4X3_ADD2"
    assert ifcopenshell.util.unit.calculate_unit_scale(model) == pytest.approx(case.unit, rel=1e-12)
    (curve,) = model.by_type("IfcGradientCurve")
    settings = ifcopenshell.geom.settings()
    shape = ifcopenshell_wrapper.map_shape(settings, curve)
    evaluator = ifcopenshell_wrapper.function_item_evaluator(settings, shape)
    along = np.linspace(0, case.design.length - 1e-4, 200)
    found = np.array([np.array(evaluator.evaluate(distance))[:3, 3] for distance in along.tolist()])
    assert found[:, :2] == pytest.approx(case.design.plan.centreline.at(along)[:, :2], abs=1e-3)
    assert found[:, 2] == pytest.approx(case.design.elevation(along), abs=1e-3)


def test_stations_and_the_crs_are_kept(cases):
    model = opened(cases("feet"))
    start, equation = (
        ifcopenshell.util.element.get_pset(referent, "Pset_Stationing")
        for referent in model.by_type("IfcReferent")
    )
    stations = start["Station"], equation["IncomingStation"], equation["Station"]
    assert stations == pytest.approx((1000, 1500, 2000))
    assert model.by_type("IfcProjectedCRS")[0].Name == "EPSG:2264"
    assert model.by_type("IfcMapConversion")[0].Scale == pytest.approx(1, rel=1e-12)


def test_spirals_are_clothoids_and_a_name_stays_text(cases):
    model = opened(cases("everything"))
    segments = model.by_type("IfcAlignmentHorizontalSegment")
    assert [s.SegmentLength for s in segments if s.PredefinedType == "CLOTHOID"] == [20, 30, 15]
    assert model.by_type("IfcProject")[0].Name == NAME.replace("\x07", " ")


def test_superelevation_events_give_the_staked_cross_slopes(cases):
    case, events = cases("to standard"), []
    model = opened(case)
    for referent in model.by_type("IfcReferent"):
        values = ifcopenshell.util.element.get_pset(referent, "Pset_Superelevation")
        if values and values["Side"] == ["RIGHT"]:
            along = referent.ObjectPlacement.RelativePlacement.Location.DistanceAlong.wrappedValue
            events.append((along, 100 * values["Superelevation"]))
    stations, staked = (
        case.column("setting-out.csv", name) for name in ("station (m)", "right cross slope (%)")
    )
    assert np.interp(stations, *np.array(events).T) == pytest.approx(staked, abs=0.01)
