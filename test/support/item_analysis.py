"""Item analysis from the textbook's definitions, by Python's own statistics module.

It reads each student's points for each item, with null for no answer, and shares no code or
formula with the product: a point-biserial is computed here as a plain Pearson correlation.
"""

import json
import sys
from statistics import fmean, pstdev, pvariance

rows, worth = json.loads(sys.argv[1]), float(sys.argv[2])
totals = [sum(points or 0 for points in row) for row in rows]


def pearson(xs, ys):
    covariance = fmean(x * y for x, y in zip(xs, ys)) - fmean(xs) * fmean(ys)
    return covariance / (pstdev(xs) * pstdev(ys))


items = []
for column in zip(*rows):
    points, own_totals = zip(*((p, total) for p, total in zip(column, totals) if p is not None))
    right = [int(p == worth) for p in points]
    items.append({"difficulty": fmean(right), "variance": pvariance(points), "biserial": pearson(right, own_totals)})

k = len(items)
alpha = k / (k - 1) * (1 - sum(item["variance"] for item in items) / pvariance(totals))
print(json.dumps({"items": items, "alpha": alpha, "mean": fmean(totals), "stdev": pstdev(totals)}))
