import json
from dataclasses import asdict

from planning.files.contents import ReadSettings
from planning.models.upload import Upload, UploadFile
from tests.planning.conftest import small_document
from tests.planning.routes.table import EDIT_IN_SOME_TEAM, FORM, POST, READ, SIGNED_IN, Route, only

SENDER = only("analyst", aware={"analyst"})


def make_upload(w):
    content = small_document() | {"name": w.script}
    content["segments"][0]["name"] = w.script
    settings = asdict(ReadSettings())
    upload = Upload.objects.create(user=w.users["analyst"], team=w.team, settings=settings)
    text = json.dumps(content)
    UploadFile.objects.create(upload=upload, name=f"{w.script}.json", content=text.encode())
    return upload


ROUTES = [
    Route("import", EDIT_IN_SOME_TEAM, methods=FORM),
    Route("import-template", SIGNED_IN),
    Route("import-preview", SENDER, make_upload, FORM),
    Route("import-discard", SENDER, make_upload, POST),
    Route("ring-workbook", READ, "ring"),
]
