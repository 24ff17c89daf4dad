# The Python package. The root Makefile includes this, and gives $(VENV) and ROCKSDB_LIB_DIR.

.PHONY: wheel test-python lint-python java

PYTHON_BIN = $(abspath $(VENV))/bin

# maturin builds in target/release, and copies the system's RocksDB into the wheel with patchelf.
wheel: $(VENV)/ready
	rm -f dist/nearkin-*.whl
	PATH="$(PYTHON_BIN):$$PATH" maturin build --release --locked --manifest-path python/Cargo.toml \
		--interpreter $(PYTHON_BIN)/python --auditwheel repair --out dist

# The tests meet the wheel as users get it, and hold it against the binaries.
test-python: build wheel java
	$(PYTHON_BIN)/pip install --quiet --force-reinstall --no-deps --no-index dist/nearkin-*.whl
	$(PYTHON_BIN)/pytest --quiet python/tests

lint-python: $(VENV)/ready
	$(PYTHON_BIN)/ruff check python
	$(PYTHON_BIN)/ruff format --check python
	cd python && $(PYTHON_BIN)/mypy nearkin
	$(PYTHON_BIN)/python python/same_features.py

java:
	@command -v java >/dev/null || scripts/install-packages default-jre-headless
