import pytest


@pytest.fixture
def published(monkeypatch):
    records = []
    monkeypatch.setattr(
        "lotbook.claims.statements.publish", lambda text, record: records.append(record)
    )
    return records
