from pathlib import Path

PAIRS_FILE = Path(__file__).parent / "data" / "resolved_pairs.csv"
