"""Commands, flags and help."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from typing import Any

from tubescf.cli import assessment_commands, commands, laboratory_commands, study_commands
from tubescf.release import VERSION

_JOINT_FILE = """\
A joint file (mm and degrees):

  type = "K"
  gap = 40
  [chord]
  section = "CHS 273x12.5"
  [[brace]]
  section = "CHS 139.7x8"
  angle = 45

examples:
  tubescf init K joint.toml
  tubescf run joint.toml --report joint.html
  tubescf formula joint.toml --json
  tubescf sweep study.toml -o results

Exit status: 0 on success, 1 if the analysis failed, 2 for bad input."""

_SWITCH = {"action": "store_true"}
_ARGUMENTS: dict[str, dict[str, Any]] = {
    "joint": {"metavar": "JOINT.toml", "help": "the joint file"},
    "saved": {"metavar": "SAVED", "help": "a result from `run --save`, or the folder of a sweep"},
    "study": {
        "metavar": "STUDY",
        "help": "a study (.toml), a table of joints (.csv, .xlsx), or a folder of joint files",
    },
    "folder": {"metavar": "DIR", "help": "the folder of a sweep"},
    "--json": _SWITCH | {"help": "print one JSON object instead of tables"},
    "--force": _SWITCH | {"help": "replace a file that exists"},
    "--all": _SWITCH | {"help": "print every brace and position, and not only the governing values"},
    "--root": _SWITCH | {"help": "also read the inner surfaces at each weld root"},
    "--notch": _SWITCH | {"help": "also give the effective notch stress at toes and roots"},
    "--notch-radius": {"metavar": "MM", "help": "of the roundings (default: the file's, or 1). It implies --notch"},
    "--notch-root": {"metavar": "SHAPE", "help": "of an unfused root: keyhole (the default) or u. It implies --notch"},
    "--forces": {
        "metavar": "BASIS",
        "help": "model (the default): the model's supports carry the braces' forces. frame: they are section forces "
        "at the joint, as a frame program gives them",
    },
    "--loads": {"metavar": "A,B", "help": "load cases, such as axial-1,ipb-1,balanced-axial (default: all)"},
    "--load": {"metavar": "NAME", "help": "one load case (default: all)"},
    "--mesh": {"metavar": "PRESET", "default": "normal", "help": "coarse, normal (the default) or fine"},
    "--mesher": {
        "metavar": "NAME",
        "help": "sweep, solid, or auto (the default), which takes the solid mesher where the sweep mesher fails",
    },
    "--tolerance": {
        "metavar": "SHARE",
        "help": "refine until the governing SCFs' errors are within this, such as 0.01",
    },
    "--report": {"metavar": "R.html", "help": "write a page with pictures"},
    "--save": {"metavar": "R.npz", "help": "store the result, for `show`, `view` and read_result"},
    "--sensitivity": _SWITCH | {"help": "rerun with other weld sizes, walls, zone rules and stress definitions"},
    "--weld-range": {"metavar": "RANGE", "help": "of the weld's legs, such as 25%% (the default) or =-10%%,50%%"},
    "--wall-range": {"metavar": "RANGE", "help": "of the walls' thickness, such as 10%% (the default) or =-12.5%%,0"},
    "--tornado": {"metavar": "FILE", "help": "plot what the SCFs depend on, as .svg, .pdf or .png"},
    "--source": {
        "metavar": "NAME",
        "help": "the SCFs that give the verdict: fe (the default), cidect, efthymiou, den, ...",
    },
    "--curve": {
        "metavar": "NAME",
        "help": "cidect (the default), dnv-air, dnv-cathodic, dnv-free-corrosion, dast, dast-nominal",
    },
    "--compare": {
        "metavar": "OTHER.toml",
        "help": "assess another joint under the same loads, and give the differences",
    },
    "--wedges": _SWITCH | {"help": "keep 15-node wedges in a mesh, where the default is bricks alone"},
    "--applied": _SWITCH | {"help": "load the model with the forces that the gauges on the braces show"},
    "--plan": {"metavar": "P.csv", "help": "write each gauge with its FE strain, as a table to fill in and read back"},
    "--template": {"metavar": "T.pdf", "help": "write the unrolled walls with the gauges, to print at full size"},
    "--paper": {"metavar": "SIZE", "default": "A4", "help": "of the template: A4 (the default), A3, letter or tabloid"},
    "--dry-run": _SWITCH | {"help": "list the cases and estimate the time; write nothing"},
    "--workers": {"metavar": "N", "help": "cases at a time, on one thread each (default: as cores and memory allow)"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on a Dask cluster, such as tcp://10.0.0.1:8786"},
    "--timeout": {"metavar": "SECONDS", "help": "stop a case after this long (default: 1800)"},
    "--sheet": {"metavar": "NAME", "help": "of a workbook that has tables on several sheets"},
    "--encoding": {
        "metavar": "NAME",
        "help": "of a CSV file in a code page other than Western or Greek, such as cp1251",
    },
    "--form": {"default": "power", "help": "power (the default), dg8, or your own, such as 'a * gamma^b * tau^c'"},
    "--quantity": {"metavar": "NAME", "help": "scf (the default), or the membrane, bending or dob at the same point"},
    "--side": {"help": "chord, brace, root, notch-root, girth-1-outer, ... (default: each side of the toes)"},
    "--position": {"help": "max (the default), saddle, crown, A to E, ..."},
    "--brace": {"metavar": "N", "help": "default: the loaded one"},
    "--variables": {"metavar": "A,B", "help": "of the power and dg8 forms (default: the ratios that vary)"},
    "--where": {"metavar": "CONDITION", "help": "fit only these cases, such as 'beta <= 0.8'"},
    "--confidence": {"metavar": "P", "help": "also scale the fit to lie above this share of new cases, such as 0.95"},
    "--folds": {"metavar": "N", "help": "of the cross-validation (default: 5)"},
    "--seed": {"metavar": "N", "help": "for the choice of folds (default: 0)"},
    "--plot": {"metavar": "FILE", "help": "the parity plot, as .svg, .pdf or .png (default: DIR/parity.svg)"},
}


def parser() -> ArgumentParser:
    style: dict[str, Any] = {"formatter_class": RawDescriptionHelpFormatter, "allow_abbrev": False}
    about = "Stress concentration factors (SCFs) of welded hollow-section joints."
    top = ArgumentParser(prog="tubescf", description=about, epilog=_JOINT_FILE, **style)
    top.add_argument("--version", action="version", version=f"tubescf {VERSION}")
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def add(action: Callable[[Namespace], int | None], summary: str, shared: str, *examples: str) -> ArgumentParser:
        name = action.__name__
        epilog = "examples:" + "".join(f"\n  tubescf {name} {example}" for example in examples)
        command = subparsers.add_parser(name, help=summary, description=summary, epilog=epilog, **style)
        for argument in shared.split():
            command.add_argument(argument, **_ARGUMENTS[argument])
        command.set_defaults(command=action)
        return command

    init = add(
        commands.init, "Write a commented joint file", "--force", "K", "X x.toml --shape RHS", "K --overlap", "general"
    )
    init.add_argument(
        "type", metavar="TYPE", nargs="?", help="T, Y, X, K (the default), KT, KK, or general for braces anywhere"
    )
    init.add_argument("output", metavar="JOINT.toml", nargs="?", help="default: joint.toml")
    init.add_argument("--type", dest="type_flag", metavar="TYPE", help="the same as TYPE")
    init.add_argument("--shape", default="CHS", help="CHS (the default) or RHS")
    init.add_argument("--overlap", action="store_true", help="overlap the braces of a K joint")
    add(
        commands.run,
        "Finite-element SCFs beside the formulae",
        "joint --all --json --loads --forces --root --mesh --mesher --tolerance --report --save --sensitivity "
        "--weld-range --wall-range --tornado --notch --notch-radius --notch-root --force",
        "joint.toml --report joint.html",
        "joint.toml --loads balanced-axial --json",
        "joint.toml --tolerance 0.01",
        "joint.toml --forces frame --root --all",
        "joint.toml --loads balanced-axial --notch",
        "joint.toml --loads axial-1 --sensitivity --weld-range=-10%,50% --tornado tornado.svg",
    )
    add(
        commands.verify,
        "Solve by both meshers, and set their peaks side by side",
        "joint --json --loads --forces --mesh --report --force",
        "joint.toml",
        "joint.toml --loads axial-1 --report joint.html",
    )
    add(commands.formula, "Formula SCFs only, at once", "joint --all --json --loads", "joint.toml", "joint.toml --json")
    add(commands.mesh, "The mesh's size and quality", "joint --json --mesh --mesher", "joint.toml --mesh fine")
    add(
        commands.view,
        "Mesh and stresses in a window",
        "joint --load --mesh --mesher",
        "joint.toml",
        "saved.npz --load ipb-1",
    )
    add(commands.show, "A stored result or sweep, without solving", "saved --all --json --report --force", "saved.npz")
    add(
        commands.export,
        "Write the model, its fields or its influence matrix for another program",
        "joint --loads --forces --root --mesh --mesher --wedges --force",
        "joint.toml joint.inp --loads axial-1",
        "joint.toml influence.csv",
    ).add_argument(
        "output",
        metavar="OUT",
        help=".inp (Abaqus, CalculiX), .vtu (fields), .msh, .csv (influence matrix) or .json (that and flexibility)",
    )
    sweep = add(
        study_commands.sweep,
        "Solve many joints into a dataset",
        "study --loads --forces --root --notch --mesh --mesher --tolerance --dry-run --workers --scheduler --timeout "
        "--encoding --sheet --json --report --force",
        "study.toml --dry-run",
        "joints.xlsx -o results --loads balanced-axial --report results.html",
        "joints/ -o results --forces frame --root",
    )
    sweep.add_argument("-o", "--output", metavar="DIR", help="the folder; cases that it holds are not solved again")
    sweep.set_defaults(mesh=None)  # the study may name one
    add(
        study_commands.fit,
        "Fit a formula to a dataset",
        "folder --form --quantity --load --side --position --brace --variables --where --confidence --folds --seed "
        "--plot --json --force",
        "results",
        "results --load axial-1 --side chord --position saddle --form dg8 --confidence 0.95",
        "results --quantity dob",
    )
    add(
        assessment_commands.fatigue,
        "Fatigue life under the file's [[load]] tables",
        "joint --all --json --mesh --mesher --source --curve --forces --root --notch --compare --report --force",
        "joint.toml",
        "overlap.toml --compare gap.toml --curve dast",
    )
    add(assessment_commands.static, "Static resistance to CIDECT DG3", "joint --json --report --force", "joint.toml")
    gauges = add(
        laboratory_commands.gauges,
        "Strains at a specimen's gauges beside those measured, or a plan of where to glue them",
        "joint --json --mesh --mesher --applied --plan --template --paper --report --sheet --encoding --force",
        "joint.toml --plan plan.csv --template template.pdf",
        "joint.toml readings.csv --report test.html",
        "joint.toml readings.xlsx --applied --json",
    )
    gauges.add_argument(
        "gauges",
        metavar="GAUGES",
        nargs="?",
        help="a table (.csv, .xlsx) with the columns name, brace, side, angle, distance, load and force, and perhaps "
        "direction, length and measured. Without it, the gauges are planned",
    )
    gauges.add_argument("--loads", metavar="A,B", help="of a plan (default: balanced-axial, or else axial-1)")
    gauges.add_argument(
        "--plot", metavar="FILE", help="the parity plot, or with no readings the strips: .svg, .pdf or .png"
    )
    return top
