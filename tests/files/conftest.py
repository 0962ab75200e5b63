import pytest

import bayesver


@pytest.fixture
def read(tmp_path):
    def read(content, metric="mttr", unit=None, name="log.csv", limit=0.9, **options):
        if content is not None:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        requirement = {"metric": metric, "limit": limit, "confidence": 0.9}
        study = bayesver.Study(requirement=requirement, data={"file": tmp_path / name, **options}, unit=unit)
        return study.record.to_dict()

    return read
