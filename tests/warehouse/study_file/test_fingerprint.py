from tests.studies import edit, write_ground
from warehouse.study_file.fingerprint import fingerprint


def test_a_new_sidecar_or_a_new_match_of_a_pattern_is_a_change(study):
    edit(study, "ground.tif", "ground*.tif")
    seen = [fingerprint(study)]
    (study.parent / "notes.txt").write_text("unrelated")
    assert fingerprint(study) == seen[0]

    (study.parent / "ground.tfw").write_text("2 0 0 -2 0 0")
    seen.append(fingerprint(study))
    write_ground(study.parent / "ground-2.tif")
    seen.append(fingerprint(study))

    assert [len(files) for files in seen] == [3, 4, 5]


def test_a_mosaic_is_left_to_the_full_reading(study):
    (study.parent / "ground.vrt").write_text("<VRTDataset/>")
    edit(study, "ground.tif", "ground.vrt")

    assert fingerprint(study) is None
