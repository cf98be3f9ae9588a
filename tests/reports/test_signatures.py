import io

import pytest
from pypdf import PdfReader

from soilcompact.reports.blocks import Facts
from soilcompact.reports.letterhead import Letterhead
from soilcompact.reports.pdf import Document, Part, pdf_bytes


@pytest.mark.parametrize("count", [3, *range(56, 70, 2)])
def test_signatures_never_stand_alone_on_a_page(count):
    rows = [("Reading", f"R{at:02}") for at in range(count)]
    data, _ = pdf_bytes(Document("Report", "", [Part({}, [Facts(rows)])]), Letterhead(), "a4")
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(data)).pages]
    assert "Approved by" in pages[-1]
    assert rows[-1][1] in pages[-1]
    assert all("".join(pages).count(value) == 1 for _, value in rows)
