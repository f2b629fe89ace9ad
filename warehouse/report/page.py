"""Fills the template. Every value is escaped; only the page's own style and script go in as they are."""

from collections.abc import Mapping
from pathlib import Path

import jinja2

from warehouse.common.restating import restated
from warehouse.common.safe_text import one_line
from warehouse.delivery.delivery import Delivery
from warehouse.report import cost_tables, curve_tables, provenance
from warehouse.report.compliance_table import compliance, from_speed, rule_breaches
from warehouse.report.figures import number
from warehouse.report.options import options_table
from warehouse.report.views import views
from warehouse.report.wording import in_words


def write_report(
    delivery: Delivery, written: Mapping[str, str], skipped: Mapping[str, str], path: Path
) -> None:
    """`written` says what each other file holds, and `skipped` why one is missing."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("warehouse.report", "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "one_line": one_line}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    result, settings = delivery.result, delivery.problem.settings
    page = environment.get_template("report.html").render(
        delivery=delivery,
        run=delivery.run,
        result=result,
        road=delivery.road,
        units=delivery.units,
        broken=[in_words(check.key, settings) for check in delivery.road.design.compliance if not check.met],
        costs=cost_tables.costs(delivery),
        quantities=cost_tables.quantities(delivery),
        haul=cost_tables.haul(delivery),
        structures=cost_tables.structures(delivery),
        walls=cost_tables.walls(delivery),
        alternatives=cost_tables.alternatives(delivery) if result.alternatives else None,
        options=options_table(delivery) if delivery.route else None,
        horizontal=curve_tables.horizontal(delivery),
        vertical=curve_tables.vertical(delivery),
        compliance=compliance(delivery),
        study=settings,
        rule_breaches=rule_breaches(delivery),
        superelevation=curve_tables.superelevation(delivery),
        from_speed=from_speed(delivery),
        by_curves=cost_tables.by_curves(delivery),
        warnings=provenance.warnings(delivery),
        inputs=provenance.inputs(delivery),
        settings=provenance.settings(delivery),
        baseline_reason=restated(delivery.result.baseline_reason or "", delivery.frame),
        written=written,
        skipped=skipped,
        views=views(delivery),
    )
    path.write_text(page, encoding="utf-8", errors="replace")
