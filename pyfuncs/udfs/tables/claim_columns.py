"""The columns of a claims table."""

from pyfuncs.arrays import first_rows
from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.reader import is_ours
from pyfuncs.cells.scalars import to_limit, to_money, to_text, to_whole, to_word, to_year
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import PLACEHOLDERS, Cell, plain_name
from pyfuncs.errors import listing
from pyfuncs.findings import Findings
from pyfuncs.udfs.tables import vendors


def _to_reference(cell: Cell, mark: str | None) -> str | None:
    """A placeholder in many rows would make one event, or one claim, of them all."""
    text = to_text(cell)
    return None if plain_name(text) in PLACEHOLDERS else text


MODEL = Column(
    "model_code",
    "Where several models number their events alike: which model.",
    to_text,
    guesses="model id",
)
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
            guesses="gross loss, gross amount, gross claim, incurred loss, incurred losses, "
            "incurred amount, incurred claims, case incurred, total loss, total claim, total cost, "
            "claim size, claim cost, ultimate loss, ground up loss, ground up, fgu loss, fgu, "
            "fgu incurred, gross incurred loss, event loss, perspvalue, mean, schadenhöhe, "
            "schadenaufwand",
        ),
        Column(
            "year",
            "The year it counts in.",
            to_year,
            "année, exercice, loss year, accident year, origin year, underwriting year, "
            "survenance, année de survenance, exercice de survenance, "
            "uw year, treaty year, year of loss",
            guesses="ay, uwy, uy, yoa, year of account, policy year, occurrence year, claim year, "
            "acc year, origin, jahr, schadenjahr, anfalljahr",
        ),
        Column(
            "date",
            "When it occurred. It orders a year's claims, and can stand for `year`.",
            to_text,
            "loss date, date of loss, date de survenance, date du sinistre",
            guesses="dol, accident date, date of accident, occurrence date, date of occurrence, "
            "event date, claim date, incident date, schadendatum",
        ),
        Column(
            "claim",
            "Its reference. Blank: its rank in the table.",
            _to_reference,
            "claim id, claim no, claim number, reference, sinistre, "
            "numéro de sinistre, n° de sinistre, n° sinistre",
            guesses="claim ref, claim reference, claim nr, loss no, loss number, loss id, loss ref",
        ),
        Column(
            "event",
            "Claims of one year with the same event are one loss to an event layer.",
            _to_reference,
            "event id, event no, event number, événement",
            hints="event name, event code, cat code, cat no, cat id, cat event, catastrophe code",
        ),
        Column("peril", "For layers that name perils.", to_text),
        Column(
            "sum_insured",
            "For a surplus.",
            to_money,
            "somme assurée, si",
            guesses="tiv, tsi, insured value, total insured value, total sum insured",
        ),
        Column(
            "currency",
            "Checked only: more than one is refused.",
            to_word,
            "ccy, devise, monnaie",
            guesses="currency code, ccy code, claim currency, loss currency, original currency, "
            "orig ccy, währung",
        ),
        Column(
            "development_year",
            "For claims valued more than once: from 0 or 1, or a calendar year.",
            to_year,
            "dev year, development, dev, année de développement",
        ),
        Column(
            "paid",
            "Paid so far.",
            to_money,
            "réglé, payé",
            guesses=(
                "paid to date, total paid, gross paid, paid loss, paid amount, amount "
                "paid, paid claims"
            ),
        ),
        Column(
            "outstanding",
            "Reserved. A claim with none is closed.",
            to_money,
            "reserve, provision",
            guesses="os, oslr, reserves, case reserve, case reserves, case outstanding, "
            "outstanding loss, outstanding reserve, outstanding amount, gross outstanding",
        ),
        Column(
            "status",
            "open or closed. Blank: open if it has a reserve.",
            to_text,
            "claim status, statut",
        ),
        Column(
            "alae",
            "Allocated expenses, at 100%, that are not in the amount. See the layers' `alae`.",
            to_money,
            guesses="allocated expenses, alae incurred, incurred alae, total alae",
            hints="expenses, expense, lae, legal costs, defence costs, defense costs",
        ),
        Column(
            "deductible",
            "The policy's, which is taken off the amount.",
            to_money,
            hints="policy deductible, ded, sir",
        ),
        Column(
            "policy_limit",
            "In excess of the deductible. A claim that reaches it is censored in a fit.",
            to_limit,
            guesses="pol limit, limit of indemnity, limit of liability",
            hints="limit",
        ),
        Column(
            "salvage",
            "With subrogation, at 100%. It is taken off what the policy pays.",
            to_money,
            guesses="salvage and subrogation, subrogation",
            hints="recoveries, recours",
        ),
        Column(
            "share",
            "The cedant's, of what the policy pays. The treaty sees that much.",
            hints="our share, cedant share, our line, participation, signed line",
        ),
        Column("exclude", "TRUE or x leaves the claim out.", to_text, "excluded"),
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
            "When it first appeared, for the counts' development.",
            to_whole,
        ),
        Column("index_factor", "From RE_ASIF, whose result must not be indexed again."),
        Column(
            "valuation_year",
            "The last year valued. Blank: the last in which a claim appeared.",
            to_whole,
        ),
        Column(
            "period",
            "In a model's table: the simulated year.",
            to_year,
            guesses="period id, period no, trial, trial id, year id, sim year, simulation year, "
            "simulation, iteration",
        ),
        Column("period_weight", "The chance of that period.", guesses="weight"),
        Column("month", "With day, when it occurred.", to_text, guesses="occ month"),
        Column(
            "day",
            "With no month: the day of the year.",
            to_text,
            guesses="occ day, day of year, event day, sequence",
        ),
        *vendors.COLUMNS,
        vendors.QUANTILE,
        vendors.LINE,
        MODEL,
    ),
    passed_over=vendors.DESCRIPTIVE,
)


def carry_findings(table: Table) -> None:
    """What RE_ASIF or RE_DEVELOP found in the original table still holds of their result."""
    if is_ours(table.header) and "warning" in table.header:
        cells = table.vectors[table.header.index("warning")].distinct()[1]
        first, *others = [Findings.parse(str(cell or "")).items for cell in cells] or [()]
        shared = (each for each in first if all(each in other for other in others))
        table.note(*(each.at(table.layout.name) for each in shared))


def require_one_currency(table: Table) -> None:
    if "currency" in table:
        codes, cells = table.vector("currency").distinct()
        stated = [None if cell is None else to_word(cell) for cell in cells]
        if not table.is_guessed("currency"):
            table.refuse_mixture("currency", stated, first_rows(codes))
        elif len(held := dict.fromkeys(each.upper() for each in stated if each)) > 1:
            table.note(
                f"{table.title(table.positions['currency'])} holds {listing([*held][:5])}, and "
                "the amounts are taken as they stand. Check that they were converted to "
                "one currency"
            )
