"""From a Parquet file to its pairs, on Spark: nearkin beside MLlib's MinHashLSH and its similarity join.

Spark runs on this machine's cores, on the loopback interface, with its default settings. Each job first runs on a few
rows, so that the start of the JVM is not timed. Needs Linux, Java, the wheel, PySpark and benches/requirements.txt.
"""

import argparse
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import nearkin.spark
import pyarrow.parquet
from common import scratch
from peers import SHINGLE_WORDS
from pyspark.ml.feature import HashingTF, MinHashLSH, NGram, RegexTokenizer
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import col, size
from python_pairs import THRESHOLD, Pairs, quality, read_texts, true_scores

# MLlib has one hash to a band. Five is the fewest that find 99.9% of the pairs at 0.8, as nearkin's bands do.
MLLIB_TABLES = 5
MLLIB_FEATURES = 1 << 30
WARM_UP_ROWS = 20


def with_nearkin(frame: DataFrame) -> Pairs:
    return {(a, b) for a, b, _ in nearkin.spark.pairs(frame, threshold=THRESHOLD).collect()}


def with_mllib(frame: DataFrame) -> Pairs:
    frame = RegexTokenizer(inputCol="text", outputCol="words", pattern=r"(?U)\W+").transform(frame)
    frame = NGram(n=SHINGLE_WORDS, inputCol="words", outputCol="shingles").transform(frame).where(size("shingles") > 0)
    hashing = HashingTF(inputCol="shingles", outputCol="set", numFeatures=MLLIB_FEATURES, binary=True)
    sets = hashing.transform(frame).select("id", "set")
    model = MinHashLSH(inputCol="set", outputCol="hashes", numHashTables=MLLIB_TABLES, seed=1).fit(sets)
    signed = model.transform(sets).cache()
    joined = model.approxSimilarityJoin(signed, signed, 1 - THRESHOLD + 1e-9)
    pairs = joined.where(col("datasetA.id") < col("datasetB.id")).select("datasetA.id", "datasetB.id")
    return {(a, b) for a, b in pairs.collect()}


def dedup(frame: DataFrame) -> str:
    return f"{nearkin.spark.dedup(frame, threshold=THRESHOLD).count():,} rows kept"


def build_index(frame: DataFrame) -> str:
    parts = nearkin.spark.build_index(frame, scratch() / "parts")
    return f"{len(parts)} parts of {nearkin.Index(parts).stats().bytes / 1e6:.0f} MB in all"


JOBS: dict[str, Callable[[DataFrame], Pairs | str]] = {
    "nearkin": with_nearkin,
    "mllib": with_mllib,
    "dedup": dedup,
    "build_index": build_index,
}


def cpu_seconds(process: int) -> float:
    """Of a process and all its descendants, which are the JVM and its Python workers."""
    ticks = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:15]
    children = []
    for listing in Path(f"/proc/{process}/task").glob("*/children"):
        try:
            children += listing.read_text().split()
        except (FileNotFoundError, ProcessLookupError):
            continue
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK") + sum(cpu_seconds(int(child)) for child in children)


def shuffled_bytes(spark: SparkSession) -> int:
    context = spark.sparkContext._jsc.sc()
    context.listenerBus().waitUntilEmpty()
    return int(context.statusStore().executorList(True).head().totalShuffleWrite())


def start_spark(folder: Path) -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_DIRS=str(folder), PYSPARK_PYTHON=sys.executable)
    settings: dict[str, bool | float | int | str | None] = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.memory": "6g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.ui.liveUpdate.period": "0",
    }
    return SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()


def as_frame(spark: SparkSession, texts: list[str], path: Path) -> DataFrame:
    table = pyarrow.table({"id": range(len(texts)), "text": texts})
    pyarrow.parquet.write_table(table, path, row_group_size=max(len(texts) // 32, 1))
    return spark.read.parquet(str(path))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, help="in any format that nearkin reads; default: generated")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=["nearkin", "mllib"])
    parser.add_argument("--documents", type=int, help="use only the first so many")
    parser.add_argument("--time-only", action="store_true", help="skip the brute force, which is slow on large corpora")
    flags = parser.parse_args()

    texts, folder = read_texts(flags.corpus)[: flags.documents], scratch()
    print(f"{len(texts):,} texts, {sum(len(text.encode()) for text in texts) / 1e6:.0f} MB", flush=True)
    scores = None if flags.time_only else true_scores(texts)
    spark = start_spark(folder)
    frame, few = as_frame(spark, texts, folder / "all"), as_frame(spark, texts[:WARM_UP_ROWS] * 2, folder / "few")
    for job in flags.jobs:
        JOBS[job](few)
        shuffled, cpu_began, began = shuffled_bytes(spark), cpu_seconds(os.getpid()), time.monotonic()
        found = JOBS[job](frame)
        cost = f"{time.monotonic() - began:.1f} s ({cpu_seconds(os.getpid()) - cpu_began:.1f} s of CPU)"
        if not isinstance(found, str):
            found = f"{len(found):,} pairs" + ("" if scores is None else f", {quality(found, scores)}")
        print(f"{job}: {cost}, {(shuffled_bytes(spark) - shuffled) / 1e6:.1f} MB shuffled, {found}", flush=True)
    spark.stop()


if __name__ == "__main__":
    main()
