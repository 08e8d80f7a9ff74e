"""Two items' demand, and a history in the same form, to compare with it."""

A = [31, 7, 52, 18, 44, 9, 63, 27, 12, 58, 36, 21]
B = [5, 48, 16, 39, 2, 61, 24, 55, 33, 8, 47, 14]
BOTH = {"A": A, "B": B}


def series(history):
    return {item: rows["demand"].tolist() for item, rows in history.table.groupby("item")}
