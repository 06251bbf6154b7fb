"""What a diff from the issued documents names as its causes, after a cancellation."""

import pytest

from tests.given import table


def costs(by_provider, by_operator):
    rows = [
        f"C1,K1,2024-05,ending_damages,provider,{by_provider}",
        f"C2,K1,2024-05,ending_damages,operator,{by_operator}",
    ]
    return {"costs.csv": table("cost_id,contract,month,charge,payer,yen", rows)}


@pytest.fixture
def issued(kansai, files):
    kansai.import_files(files(costs(7001, 903)))
    return {each.payer: each for each in kansai.issue("K1", "2024-05", on="2024-06-14", category="damages").issued}


def test_the_fact_behind_a_cancelled_reissue_is_the_cause_again_though_the_other_reissue_stands(kansai, files, issued):
    kansai.import_files(files(costs(7013, 1000)))
    reissued = {each.payer: each for each in kansai.recalc("K1", on="2024-06-20", reason="agreed").reissued}
    kansai.cancel(reissued["operator"].number, on="2024-06-21", reason="too soon")
    diff = kansai.diff("K1", "2024-05")
    assert [(each.kind, each.yen, each.files) for each in diff.causes] == [("facts", 1000 - 903, ("in3/costs.csv",))]
    assert (diff.before, diff.after) == (903 - 7013, 1000 - 7013)
    kansai.recalc("K1", on="2024-06-24", reason="agreed after all")
    recorded = kansai.log(kind="recalculation", limit=1, data=True).events[0].data
    assert [(each["kind"], each["yen"]) for each in recorded["causes"]] == [("facts", 97)]


def test_a_document_that_waits_to_be_issued_again_is_no_change_of_those_that_stand(kansai, issued):
    kansai.cancel(issued["operator"].number, on="2024-06-15", reason="date")
    diff = kansai.diff("K1", "2024-05")
    assert (diff.before, diff.after, diff.causes) == (-7001, -7001, ())
