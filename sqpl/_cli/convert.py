"""Write a formula in another format, with the same truth value.

The extension of OUT picks the format: .qdimacs, .dqdimacs, .qcir, .dqcir, .qpro, .aag (QAIGER) or
.aig (binary QAIGER), and a further .gz, .bz2 or .xz packs the file. A pipe gets QDIMACS by default.
The steps that you ask for are taken in the order below.
"""

import argparse

from sqpl._api.conversion import ENCODINGS, FORMATS, STRATEGIES, Conversion, format_named_by
from sqpl._cli.inputs import add_prefix, read_formula
from sqpl._cli.targets import is_stream, write_output


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("formula", metavar="IN", help="a formula in any format, or - for standard input")
    add_prefix(parser)
    add("output", metavar="OUT", help="the file to write, or - for standard output")
    add("--gates", action="store_true", help="recover the circuit behind clauses")
    add("--miniscope", action="store_true", help="push the quantifiers inwards")
    add(
        "--prenex",
        type=str.lower,
        choices=STRATEGIES,
        help="pull the quantifiers out in this way (default: up, if the format needs a prefix)",
    )
    add(
        "--encoding",
        type=str.lower,
        choices=ENCODINGS,
        help="turn gates into clauses in this way (default: tseitin, if the format needs clauses)",
    )
    add("--numbered", action="store_true", help="write numbers for names, as QuAbS needs")
    add("--format", type=str.lower, choices=FORMATS, help="write this, whatever the extension")


def run(arguments: argparse.Namespace) -> int:
    path = arguments.output
    chosen = arguments.format or format_named_by(path) or ("qdimacs" if is_stream(path) else None)
    if chosen is None:
        arguments.refuse(f"the extension of {path} names no format; change it, or use --format")
    assert chosen is not None
    conversion = Conversion(
        gates=arguments.gates,
        miniscope=arguments.miniscope,
        prenex=arguments.prenex,
        encoding=arguments.encoding,
        numbered=arguments.numbered,
        format=chosen,
    )
    write_output(
        path, conversion.rendered(read_formula(arguments.formula, arguments.prefix)._document)
    )
    return 0
