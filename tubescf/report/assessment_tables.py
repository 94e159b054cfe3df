"""Fatigue and static verdicts as tables."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from tubescf.assessment.fatigue.damage import Governing
from tubescf.assessment.fatigue.life import Fatigue
from tubescf.assessment.static.resistance import Static
from tubescf.report.tables import describe, plain_table, printable, warning_lines
from tubescf.result import Result
from tubescf.validation.formulae import SOURCES

NAMES = SOURCES | {"fe": "FE", "nominal": "nominal stress"}


def fatigue_summary(life: Fatigue) -> Iterator[RenderableType]:
    yield from describe(life.result)
    yield from fatigue_table(life)
    yield from warning_lines(life.warnings)


def fatigue_table(life: Fatigue) -> Iterator[RenderableType]:
    settings = life.settings
    factors = {"gamma_Ff": settings.gamma_ff, "gamma_Mf": settings.gamma_mf, "lambda": settings.equivalence or 1}
    factors |= {"k1_chord": settings.k1_chord, "k1_brace": settings.k1_brace}
    applied = "".join(f", {name} {value:g}" for name, value in factors.items() if value != 1)
    yield Text(f"\nFatigue ({life.curve.name}{applied})", "bold")
    table = plain_table(
        "SCFs", "Governing point", numeric=["Wall", "Range, MPa", "Life, cycles", "Damage", "Utilisation"]
    )
    for verdict in life.verdicts:
        at = verdict.governing
        table.add_row(
            NAMES[verdict.source] + "*" * (not verdict.valid),
            place_name(at),
            f"{at.thickness:.4g}",
            f"{at.stress_range:.1f}" + ("" if at.error is None else f" ±{at.error:.1f}"),
            cycles_text(verdict.life_cycles),
            f"{verdict.damage:.3g}",
            f"{verdict.utilisation:.2f}",
        )
    yield table
    if not all(verdict.valid for verdict in life.verdicts):
        yield Text("* outside its range")
    for verdict in (verdict for verdict in life.verdicts if verdict.notes):
        yield Text(f"{NAMES[verdict.source]}: {'; '.join(verdict.notes)}")
    for source, reason in life.not_covered.items():
        yield Text(f"{NAMES[source]} gives no life: {reason}")
    yield Text(f"\n{_outcome(life.utilisation)} from {NAMES[life.settings.source]}{_caveat(life.warnings)}.", "bold")


def comparison_summary(life: Fatigue, other: Fatigue) -> Iterator[RenderableType]:
    names = [printable(design.result.joint.name) for design in (life, other)]
    found = life.differences(other)
    yield Text(f"\nDifferences, as a share of {names[0]} (Lee et al., eqs. 1-3)", "bold")
    table = plain_table("", numeric=[*names, "Difference"])
    rows = [
        (f"SCF, {r['load']}, {r['side']}", f"{r['value']:.2f}", f"{r['other']:.2f}", r["difference"])
        for r in found["scf"]
    ]
    first, second = (f"{design.verdicts[0].stress_ranges.max():.1f}" for design in (life, other))
    rows.append(("Hot-spot range, MPa", first, second, found["hot_spot_stress"]))
    rows.append(("Life, cycles", cycles_text(life.life_cycles), cycles_text(other.life_cycles), found["life"]))
    for *cells, difference in rows:
        table.add_row(*cells, "-" if difference is None else f"{difference:+.1f} %")
    yield table


def static_summary(static: Static) -> Iterator[RenderableType]:
    yield from describe(Result(static.joint))
    yield from static_table(static)
    yield from warning_lines(static_warnings(static))


def static_table(static: Static) -> Iterator[RenderableType]:
    yield Text("\nDesign resistance (CIDECT DG3)" + ", outside its range" * (not static.valid), "bold")
    table = plain_table("Brace", "Load", "Limit state", numeric=["Resistance", ""])
    for row in sorted(static.resistance + static.moment_resistance, key=lambda row: row.brace):
        value = f"{row.value:.0f} kN " if row.action == "axial" else f"{row.value:.1f} kNm"
        table.add_row(str(row.brace), row.action, row.limit_state, value, "governs" * row.governing)
    yield table
    if static.utilisation is not None:
        yield Text("")
        table = plain_table("Brace", "Check", numeric=["Utilisation"])
        for check in static.checks:
            table.add_row(str(check.brace or ""), check.check, f"{check.utilisation:.2f}")
        yield table
        yield Text(f"\n{_outcome(static.utilisation)}{_caveat(static_warnings(static))}.", "bold")


def static_warnings(static: Static) -> list[str]:
    return [f"Outside DG3's range: {'; '.join(static.breaches)}."] * (not static.valid) + static.warnings


def place_name(at: Governing) -> str:
    member = f"brace {at.brace}, {at.side}" if at.brace else at.side
    return f"{member} {at.position}".strip() + ("" if at.angle is None else f" at {at.angle:.0f}°")


def cycles_text(cycles: float | None) -> str:
    return "unlimited" if cycles is None else f"{cycles:.2e}".replace("e+0", "e").replace("e+", "e")


def _caveat(warnings: list[str]) -> str:
    return ", subject to the warnings" * bool(warnings)


def _outcome(utilisation: float) -> str:
    return f"{'Passes' if utilisation <= 1 else 'Fails'}, with a utilisation of {utilisation:.2f}"
