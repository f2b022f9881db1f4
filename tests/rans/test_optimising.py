"""`wakedb optimize` with real RANS. It is here to share the parent's solution."""


def test_a_search_solves_and_stores_its_hulls(store, cli, tmp_path):
    options = ["--rans", "--mesh", "coarse", "--evaluations", 1, "--out", tmp_path, "--json"]
    found = cli("optimize", "--family", "ours", *options).json

    assert (found["new_runs"], found["failures"], found["mesh"]) == (2, 0, "coarse")
    assert 18_000 < found["bhp_kw"] <= found["parent"]["bhp_kw"] < 30_000
    parent, tried = store.entries("ours")
    assert "morphing" in tried.provenance.details["meshed"]
    assert tried.wake.error(parent.wake) > 0.005
