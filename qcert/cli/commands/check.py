import click

from qcert.checking.checker import check
from qcert.checking.report import Report, Verdict
from qcert.cli import options, printing
from qcert.formats.scanners import Engine


@click.command("check")
@click.argument("proofs", metavar="PROOF...", nargs=-1, required=True)
@options.formula
@click.option("--scheme", type=options.SCHEMES, help="Use exactly this dependency scheme.")
@click.option("--long-distance", is_flag=True, help="Allow merges under --scheme.")
@click.option("--all", "all_steps", is_flag=True, help="Judge every step, not only the core.")
@click.option("--engine", type=click.Choice([e.value for e in Engine]), default="fast")
@options.max_size
@options.json
def command(
    proofs: tuple[str, ...],
    formula: str | None,
    scheme: str | None,
    long_distance: bool,
    all_steps: bool,
    engine: str,
    max_size: int | None,
    as_json: bool,
) -> int:
    """Check proofs in QRP, binary QRP or Qute's format."""
    verdicts = []
    for proof in proofs:
        report = check(
            proof,
            formula,
            scheme=scheme,
            long_distance=long_distance,
            all_steps=all_steps,
            engine=engine,
            max_size=max_size,
        )
        verdicts.append(report.verdict)
        if as_json:
            printing.json_line(_record(report))
        else:
            for text in (report.message, *report.notes):
                printing.comment(text)
            printing.line(f"s {report.verdict.status}")
    return Verdict.worst(verdicts).exit_code


def _record(report: Report) -> dict[str, object]:
    keys = (
        "verdict",
        "truth",
        "scheme",
        "long_distance",
        "step",
        "message",
        "line",
        "rule",
        "notes",
    )
    return {key: getattr(report, key) for key in keys}
