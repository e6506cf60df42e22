from benchmarks import networks, studies
from tariffs.engine import pipeline
from tariffs.methods.flows import pieces
from tariffs.writing import write_tables


def test_flows_written_in_pieces_are_the_whole_table_byte_for_byte(monkeypatch, tmp_path):
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 300)
    monkeypatch.setattr(pieces, "_ROWS_A_PIECE", 70)
    study = studies.hourly_study(networks.generated(10), scenarios=120)
    tables = list(pieces.line_flows(study))
    write_tables(tables, tmp_path / "pieces", "en")
    write_tables([pipeline.calculate(study, flows=True)["line_flows"]], tmp_path / "whole", "en")
    assert max(map(len, tables)) <= 70
    assert (tmp_path / "pieces/line_flows.csv").read_bytes() == (tmp_path / "whole/line_flows.csv").read_bytes()
