"""The columns of a claims table."""

from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.scalars import to_money, to_text, to_whole, to_word, to_year
from pyfuncs.cells.values import PLACEHOLDERS, Cell, plain_name
from pyfuncs.udfs.tables import oasis


def _to_reference(cell: Cell, mark: str | None) -> str | None:
    """A placeholder in many rows would make one event, or one claim, of them all."""
    text = to_text(cell)
    return None if plain_name(text) in PLACEHOLDERS else text


CLAIMS = Layout(
    "claims",
    (
        Column(
            "amount",
            "The claim, from the ground up; or else paid + outstanding. "
            "The setting `amount_column` names any other header.",
            to_money,
            "loss, size, ultimate, claim amount, loss amount, mean loss, montant, coût, "
            "charge, montant du sinistre, coût du sinistre",
            fallbacks="total, incurred, cumulative incurred, gross incurred, total incurred, "
            "montant brut, charge totale, coût total",
        ),
        Column(
            "year",
            "The year it counts in.",
            to_year,
            "année, exercice, loss year, accident year, origin year, underwriting year, "
            "survenance, année de survenance, exercice de survenance, "
            "uw year, treaty year, year of loss",
        ),
        Column(
            "date",
            "When it occurred. It orders a year's claims, and can stand for `year`.",
            to_text,
            "loss date, date of loss, date de survenance, date du sinistre",
        ),
        Column(
            "claim",
            "Its reference. Blank: its rank in the table.",
            _to_reference,
            "claim id, claim no, claim number, reference, sinistre, "
            "numéro de sinistre, n° de sinistre, n° sinistre",
        ),
        Column(
            "event",
            "Claims of one year with the same event are one loss to an event layer.",
            _to_reference,
            "event id, event no, event number, événement",
        ),
        Column("peril", "For layers that name perils.", to_text),
        Column("sum_insured", "For a surplus.", to_money, "somme assurée, si"),
        Column(
            "currency", "Checked only: more than one is refused.", to_word, "ccy, devise, monnaie"
        ),
        Column(
            "development_year",
            "For claims valued more than once: from 0 or 1, or a calendar year.",
            to_whole,
            "dev year, development, dev, année de développement",
        ),
        Column("paid", "Paid so far.", to_money, "réglé, payé"),
        Column(
            "outstanding", "Reserved. A claim with none is closed.", to_money, "reserve, provision"
        ),
        Column(
            "index",
            "For an index clause: the index in that development year, from 100 at inception.",
            synonyms="indice",
        ),
        Column(
            "to_ultimate",
            "With development_year: your own factor for an open claim, in place of chain ladder.",
        ),
        Column(
            "reporting_threshold",
            "The amount above which its year's claims were reported.",
            to_money,
        ),
        Column(
            "reported_year",
            "From RE_DEVELOP: when it first appeared, for the counts' development.",
            to_whole,
        ),
        Column("valuation_year", "From RE_DEVELOP: the last year valued.", to_whole),
        Column("period", "Oasis: the simulated year.", to_year),
        Column("period_weight", "Oasis: 1 / the number of periods, the same in every row."),
        Column("month", "Oasis: with day, when it occurred.", to_text),
        Column("day", "Oasis: see month.", to_text),
        *oasis.COLUMNS,
    ),
)
