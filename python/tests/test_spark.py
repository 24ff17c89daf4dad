"""`nearkin.spark` on a cluster of two executor processes, on the loopback interface."""

import os
import sys

import pyspark
import pytest
from conftest import command, edited, prose, write_corpus
from pyspark.sql import SparkSession, functions

import nearkin
import nearkin.spark
from nearkin.spark import _clusters, _search, _shards

pytestmark = pytest.mark.filterwarnings("ignore:PySpark does not yet fully support pandas")

# The jobs are tiny, so compiling them to fast code would be most of their cost.
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData"


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spark")
    os.environ.update(
        SPARK_HOME=os.path.dirname(pyspark.__file__),
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        SPARK_LOCAL_DIRS=str(folder),
        SPARK_SCALA_VERSION="2.13",
        PYSPARK_PYTHON=sys.executable,
    )
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": False,
        "spark.driver.extraJavaOptions": QUICK_START,
        "spark.executor.extraJavaOptions": QUICK_START,
        "spark.scheduler.minRegisteredResourcesRatio": 1,
        "spark.locality.wait": 0,
        "spark.sql.codegen.wholeStage": False,
        "spark.sql.shuffle.partitions": 2,
        "spark.sql.warehouse.dir": str(folder),
        # Tiles must straddle batches.
        "spark.sql.execution.arrow.maxRecordsPerBatch": 50,
    }
    session = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate()
    yield session
    session.stop()


def frame_of(spark, texts):
    return spark.createDataFrame(list(enumerate(texts)), "id long, text string")


def duplicates(clusters):
    return sorted((cluster.keep, *duplicate) for cluster in clusters for duplicate in cluster.duplicates)


def test_pairs_are_those_of_the_command_line_also_in_buckets_cut_into_tiles(spark, texts, tmp_path, monkeypatch):
    monkeypatch.setattr(_search, "BLOCK_ROWS", 7)
    monkeypatch.setattr(_search, "BROADCAST_ROWS", 0)
    rows = [*texts, None, *(edited(prose("crowd"), place) for place in range(60))]
    lines = command("query", "pairs", write_corpus(tmp_path / "corpus.jsonl", rows))
    found = nearkin.spark.pairs(frame_of(spark, rows)).collect()
    assert sorted(found) == sorted((int(line["a"]), int(line["b"]), line["jaccard"]) for line in lines) != []
    assert len(spark.sparkContext.statusTracker()._jtracker.getExecutorInfos()) == 3


def test_clusters_are_those_of_the_engine_also_where_chains_cross_tasks(spark, texts, monkeypatch):
    monkeypatch.setattr(_clusters, "PAIRS_PER_TASK", 200)
    found = nearkin.spark.clusters(frame_of(spark, texts), keep="longest").collect()
    assert sorted(found) == duplicates(nearkin.clusters(texts, keep="longest"))


def test_a_crowd_is_thinned_before_its_pairs_are_listed(spark, texts, monkeypatch):
    """The first row is like the crowd, and leads some of its buckets, but matches none of it."""
    page = prose("crowd", 60)
    rows = [f"{page} {prose('tail', 25)}", *texts, *(f"{page} v{row}" for row in range(3000))]
    listed = []
    settle = _clusters._dropped
    monkeypatch.setattr(_clusters, "_dropped", lambda pairs, kind: listed.append(pairs.count()) or settle(pairs, kind))
    found = nearkin.spark.clusters(frame_of(spark, rows)).collect()
    assert sorted(found) == duplicates(nearkin.clusters(rows))
    assert listed == [len(nearkin.pairs(texts))]


def test_dedup_keeps_whole_rows_and_takes_sets_and_odd_names(spark, tmp_path):
    spark.sparkContext.setCheckpointDir(str(tmp_path))
    rows = [("b", [1, 2, 3], 1.5), ("a", [3, 2, 1, None], 2.5), ("c", None, 3.5), ("d", [], 4.5), ("é", [1, 9], 5.5)]
    frame = spark.createDataFrame(rows, "`user.id` string, items array<int>, id double")
    try:
        kept = nearkin.spark.dedup(frame, id_column="user.id", text_column="items", unit="set")
        assert (kept.columns, sorted(kept.collect())) == (frame.columns, rows[1:])
    finally:
        spark.sparkContext._jsc.sc().setCheckpointDir(None)


def test_bad_columns_and_ids_are_refused_by_name(spark):
    frame = frame_of(spark, ["one", "two", "three"])
    with pytest.raises(ValueError, match="no column 'body'. Name one of 'id', 'text'"):
        nearkin.spark.pairs(frame, text_column="body")
    with pytest.raises(TypeError, match="column 'id' holds bigint, not text"):
        nearkin.spark.pairs(frame, text_column="id")
    with pytest.raises(ValueError, match="threshold 80"):
        nearkin.spark.dedup(frame, threshold=80)
    with pytest.raises(ValueError, match="holds the id 0 in 2 rows"):
        nearkin.spark.pairs(frame.withColumn("id", functions.col("id") % 2))
    with pytest.raises(ValueError, match="is null in 1 of the rows"):
        nearkin.spark.pairs(frame.withColumn("id", functions.expr("nullif(id, 1)")))
    with pytest.raises(TypeError, match="without a collation"):
        nearkin.spark.pairs(frame.withColumn("id", functions.collate("text", "UTF8_LCASE")))
    with pytest.raises(Exception, match="id 65: the text is larger than the limit"):
        nearkin.spark.pairs(spark.range(65, 66).withColumn("text", functions.expr("repeat('a', int(id) << 20)")))


def test_a_task_that_fails_after_writing_its_index_leaves_no_duplicate(spark, texts, index, tmp_path, monkeypatch):
    def fail_once(write_part, *arguments):
        yield from write_part(*arguments)
        context = pyspark.TaskContext.get()
        if context.attemptNumber() == 0:
            (tmp_path / f"failed-{context.partitionId()}").touch()
            raise RuntimeError("a failure that the test asked for")

    monkeypatch.setattr(_shards, "write_part", lambda *arguments: fail_once(_shards.write_part, *arguments))
    frame = frame_of(spark, texts).withColumn("name", functions.format_string("Row %d", "id"))
    parts = nearkin.spark.build_index(frame, tmp_path / "parts", title_column="name")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["failed-0", "failed-1", "parts"]
    assert parts == sorted((tmp_path / "parts").iterdir())
    assert [len(nearkin.Index(part)) for part in parts] == frame.rdd.glom().map(len).collect()

    command("index", "merge", "--index", tmp_path / "merged", *parts)
    assert nearkin.Index(tmp_path / "merged").similar_batch(texts) == index.similar_batch(texts)
    with pytest.raises(FileExistsError):
        nearkin.spark.build_index(frame, tmp_path / "parts")
