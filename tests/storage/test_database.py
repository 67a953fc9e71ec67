"""Stored evidence comes back as it went in, and a database from before a field or a table still opens."""

from helpers import read

from screening.storage import database

FILES = {
    "study.csv": "RDT,Ref,count\n+,+,320\n+,-,150\n-,+,100\n-,-,1430\n",
    "culture.csv": "test,sensitivity,specificity\nRef,0.85,0.98\n",
}


def test_a_references_accuracy_is_stored_and_an_older_database_has_none(tmp_path):
    with database.connect() as connection:
        database.create_schemas(connection)
        database.put_evidence(connection, {"d": read(tmp_path, FILES).evidence})
        stored = database.get_evidence(connection, ["d"])["d"]
        assert [test.name for test in stored.tests] == ["RDT"] and not stored.reports
        assert stored.samples[0].reference == "Ref"
        assert [(one.study, one.value) for one in stored.references] == [("study", [0.85, 0.98])]

        connection.execute("DROP TABLE evidence.references; ALTER TABLE evidence.samples DROP reference")
        older = database.get_evidence(connection, ["d"])["d"]
        (sample,), kept = older.samples, stored.samples[0]._fields.index("reference")
        assert sample[:kept] == stored.samples[0][:kept] and not any(sample[kept:])
        assert older.references == []
