"""What each `cession` command does. Each takes its parsed flags and returns an exit code."""

READING_FLAGS = {
    "columns": 'what to read headers as: "Gross incurred = amount; Building = ignore"',
    "where": 'the rows to keep: "lob = motor; year >= 2015"',
    "decimal": "point or comma, where the file's numbers do not show it",
    "date_order": "dmy or mdy, where the file's dates do not show it",
    "percentages": "points or fractions, under a header in per cent",
    "sheet": "the sheet to read in a workbook",
    "encoding": "the encoding of a CSV file, if not Unicode or Windows-1252",
    "negative_claims": "refuse (the default), or omit them",
    "incremental": "true or false, where a triangle's shape does not show it",
    "age_unit": "years, quarters or months, where the ages do not show it",
    "event_days": "the days between claims that part one event from the next (default: 60)",
    "summary_id": "the summary to read in an Oasis table",
    "sample_type": "1 for its analytical means, 2 for its samples",
    "event_rate": "the rate of each event that has none",
}
"""Each is the setting of the same name."""
