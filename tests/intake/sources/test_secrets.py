"""No password or token of a source is shown or stored."""

import json
import os
import re
from urllib.parse import quote

import pyarrow.parquet as pq
import pytest
import sqlalchemy as sa

import fundperf
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.intake.sources.fetching import fetch_sources
from fundperf_pipeline.settings.secrets import redacted, shown
from tests.company import month_ends
from tests.intake.sources.steps import PASSWORD, down, save, source
from tests.reports.test_alerts import mailbox  # noqa: F401


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (source(feed="../nav", url="out"), "line 2: there is no feed ../nav. Did you mean nav?"),
        (source(url="out", name="../up"), "line 4: sources.name: give up to 60 letters"),
        (source(url="out") * 2, "give each its own name"),
        (source(url=f"sqlite://me:{PASSWORD}@/", query="select :since"), "give all three or none"),
    ],
)
def test_a_wrong_source_is_named_without_its_url(company, settings, message):
    company.configure(settings)
    with pytest.raises(FundperfError, match=re.escape(message)) as refusal:
        fetch_sources(company.workspace)
    assert PASSWORD not in str(refusal.value)


def test_a_piece_of_a_password_that_was_pasted_unescaped_is_hidden():
    said = "Port could not be cast to integer value as 'Zq7xPa2m'; no host kv9wre4n"
    assert (
        redacted(said, f"sftp://me:{PASSWORD}@host/x")
        == "Port could not be cast to integer value as '***'; no host ***"
    )


@pytest.mark.parametrize(
    "url", ["postgresql:/me:Wr0ng@db/x", "me:Wr0ng@db/x", "host=db password=Wr0ng", "mssql:///?odbc=a%3BPWD%3DWr0ng"]
)
def test_a_password_is_hidden_in_what_is_no_proper_url(url):
    assert "Wr0ng" not in shown(url) + redacted(f"Cannot parse {url}", url)


@pytest.mark.slow
def test_no_output_and_no_stored_file_has_a_password(company, sftp, database, mailbox, monkeypatch):  # noqa: F811
    wrong, mail_password = "Wr0ngXq8", os.environ["MAIL_PASSWORD"]
    monkeypatch.setenv("DB_PASSWORD", PASSWORD)
    monkeypatch.setenv("WRONG", wrong)
    at, written = database.engine.url, quote(PASSWORD, safe="")
    query = "select 'A' as share_class, date '2024-12-31' as date, 103.5 as nav"

    def url(password):
        return f"postgresql://{at.username}:{password}@127.0.0.1:{at.port}/{at.database}"

    def configure(export, more=""):
        mails = [
            mailbox.url.replace("${MAIL_PASSWORD}", each) for each in (quote(mail_password, ""), wrong, "${WRONG}")
        ]
        kinds = {"written": written, "named": "${DB_PASSWORD}", "wrong": wrong, "wrong-named": "${WRONG}"}
        company.configure(
            "".join(sftp.source(password, name=f"sftp-{name}") for name, password in kinds.items())
            + "".join(source(name=f"db-{name}", url=url(password), query=query) for name, password in kinds.items())
            + source(name="unescaped", url=f"sftp://127.0.0.1:{wrong}/{wrong}@127.0.0.1:{sftp.line.port}/x")
            + f'[exports]\nfolder = "current"\ndatabase = "{url(export)}"\n{more}\n'
            + f"[alerts]\nto = {json.dumps([mailbox.url, *mails])}\n[operation]\noverdue_days = 100000\n"
        )

    said = []

    def command(*arguments):
        done = company.cli(*arguments)
        said.append(done.stdout + done.stderr)
        return done.returncode

    company.add_class(pricing="monthly", standards="bvi")
    days = month_ends("2024-09", 3)
    save(sftp.out / "nav-1.csv", "".join(f"A,{day},{100.5 + n}\n" for n, day in enumerate(days)))
    configure(written)
    assert command("run") == 3, said
    assert sorted(down(company)) == [
        f"nav/{name}" for name in ("db-wrong", "db-wrong-named", "sftp-wrong", "sftp-wrong-named", "unescaped")
    ]
    assert "Sources down" in mailbox.messages[0].get_body(("plain",)).get_content()
    configure("${DB_PASSWORD}")
    assert command("run") == 0 and "Sources are down" in said[-1] and "up to date" not in said[-1]
    assert command("publish", "--as-of", days[-1]) == 1 and "nav/db-wrong" in said[-1]
    settings = company.workspace.settings_file.read_text()
    company.configure(settings.replace(url(wrong), url(written)).replace(url("${WRONG}"), url(written)))
    assert command("publish", "--as-of", days[-1]) == 3 and "nav/sftp-wrong (sftp://" in said[-1]
    company.configure(
        sftp.source("${DB_PASSWORD}", name="sftp-named")
        + source(name="db-named", url=url("${DB_PASSWORD}"), query=query)
        + settings[settings.index("[exports]") :]
    )
    command("run")
    assert command("publish", "--as-of", days[-1]) == 0, said[-1]
    [manifest] = company.root.glob("published/**/manifest.json")
    assert command("verify", manifest.parent) == 0, said[-1]
    assert command("explain", "A", "--period", "SI") == 0, said[-1]
    assert "sftp-named/nav-1.csv, line 2" in said[-1] and "db-named/query.parquet, line 1" in said[-1]
    configure(written)
    assert command("run") == 3, said[-1]
    configure(wrong)
    assert command("run") == 1
    # Under Dagster, a failure is recorded with its traceback.
    update = fundperf.build_definitions(company.root).resolve_job_def("update")
    for export, more in (("${WRONG}", ""), (wrong, f'databse = "{url(written)}"')):
        configure(export, more)
        with open_instance(company.workspace) as instance:
            result = update.execute_in_process(instance=instance, raise_on_error=False)
            assert not result.success
            said += [repr(instance.all_logs(run.run_id)) + repr(run) for run in instance.get_runs()]
    company.configure("")

    places = {f"output {number}": text.encode() for number, text in enumerate(said)}
    places |= {f"mail {n}": mail.get_body(("plain",)).get_content().encode() for n, mail in enumerate(mailbox.messages)}
    files = [path for path in company.root.rglob("*") if path.is_file()]
    places |= {f"file {path}": bytes(path) + path.read_bytes() for path in files}
    places |= {
        f"rows {path}": repr(pq.read_table(path).to_pylist()).encode() for path in files if path.suffix == ".parquet"
    }
    with open_warehouse(company.workspace) as warehouse:
        for [table] in warehouse.run("select schema_name || '.' || table_name from duckdb_tables()").fetchall():
            places[f"table {table}"] = repr(warehouse.db.table(table).fetchall()).encode()
    for table in sa.inspect(database).get_table_names():
        places[f"export {table}"] = repr(database.exec_driver_sql(f"select * from {table}").all()).encode()
    assert b"db-wrong" in places["export findings"] and b"db-wrong" in places["table history.outages"]
    secrets = [*re.split("[@/#]", PASSWORD), wrong, mail_password, quote(mail_password, "")]
    assert [(name, secret) for name, data in places.items() for secret in secrets if secret.encode() in data] == []
