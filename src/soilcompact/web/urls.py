"""The addresses."""

from django.urls import path, register_converter
from django.urls.converters import IntConverter, StringConverter

from soilcompact.web.views import (
    actions,
    batch,
    bench,
    calculators,
    charts,
    curves,
    downloads,
    field_entry,
    imports,
    lists,
    lots,
    notices,
    overview,
    project,
    saved_forms,
    sign_in,
    specs,
    tests,
)


class Number(IntConverter):
    regex = "[1-9][0-9]{0,11}"


class Extension(StringConverter):
    regex = "pdf|xlsx|ags|csv|json|png"


class Token(StringConverter):
    regex = "[0-9a-f]{24}"


register_converter(Token, "token")
register_converter(Number, "n")
register_converter(Extension, "file")
PAGES = {
    "curve": (curves.curve, bench.bench),
    "test": (tests.field_test, field_entry.field_entry),
    "lot": (lots.lot, lots.lot_form),
    "spec": (specs.spec, specs.spec_form),
}

urlpatterns = [
    path("", overview.overview),
    path("example/", overview.load_example),
    path("sign-in/", sign_in.sign_in),
    path("sign-out/", sign_in.sign_out),
    path("curves/live/", bench.live_curve),
    path("curves/redraw/", bench.redraw),
    path("curves/chart.svg", charts.family),
    path("curves/<n:number>/chart.svg", charts.curve),
    path("curves/report.<file:kind>", downloads.curves_file),
    path("curves/<n:number>/report.<file:kind>", downloads.entry_file, {"kind_of_entry": "curve"}),
    path("tests/live/", field_entry.live_verdict),
    path("lots/chart.svg", charts.control),
    path("lots/<n:number>/chart.svg", charts.zone),
    path("lots/report.<file:kind>", downloads.lots_file),
    path("lots/<n:number>/report.<file:kind>", downloads.entry_file, {"kind_of_entry": "lot"}),
    path("entries/<n:number>/<n:revision>.pdf", downloads.approved_pdf),
    path("entries/<n:number>/<slug:action>/", actions.act),
    path("entries/<n:number>/doubts/<slug:code>/accept/", actions.accept, name="accept"),
    path("entries/<n:number>/doubts/<slug:code>/withdraw/", actions.withdraw_acceptance, name="withdraw-acceptance"),
    path("import/", imports.upload, name="import"),
    path("import/templates/<slug:name>.xlsx", downloads.template),
    path("import/<token:token>/", imports.preview, name="preview"),
    path("import/<token:token>/store/", imports.store, name="store"),
    path("import/<token:token>/certificate/", imports.certificate, name="certificate"),
    path("import/<token:token>/form/", imports.keep_form, name="keep-form"),
    path("import/files/<token:token>/", batch.batch, name="batch"),
    path("import/files/<token:token>/store/", batch.store, name="store-batch"),
    path("import/forms/", saved_forms.listing, name="forms"),
    path("import/forms/<n:number>/", saved_forms.saved_form, name="form"),
    path("import/forms/<n:number>/form.toml", saved_forms.toml_file, name="form-file"),
    path("calculators/", calculators.index),
    path("calculators/<slug:name>/", calculators.calculator),
    path("project/", project.project),
    path("project/activity/", project.activity),
    path("project/export.json", downloads.export),
    path("project/backup/", downloads.backup),
    path("project/imports/<n:number>/", downloads.imported_file),
    path("project/imports/<n:number>/withdraw/", project.withdraw_import),
]
for kind, (page, form) in PAGES.items():
    urlpatterns += [
        path(f"{kind}s/", lists.listing, {"kind": kind}),
        path(f"{kind}s/new/", form),
        path(f"{kind}s/<n:number>/", page),
        path(f"{kind}s/<n:number>/edit/", form),
    ]

handler400, handler404, handler500 = notices.unreadable, notices.not_found, notices.fault
