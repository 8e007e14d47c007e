"""What a user gets from the built distribution, away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile

from tests.support import PROOFS, ROOT, needs


@needs((ROOT / ".git").exists() and shutil.which("git"), "this is no git checkout")
def test_a_wheel_built_without_a_compiler_checks_proofs_and_says_so(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, source / name)
    # This goes through the source distribution, so that is tested too.
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, env={**os.environ, "CC": "no-compiler"}, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(site)

    # Without `site`, the checkout's editable install is out of sight.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    proofs = [PROOFS / "example2.qrp", PROOFS / "qute.qrp", "-f", PROOFS / "example2.qdimacs"]
    command = [sys.executable, "-S", "-m", "qcert", "check", *proofs]
    done = subprocess.run(
        command, cwd=tmp_path, env={"PYTHONPATH": path}, capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "s VERIFIED")
    assert done.stderr.count("slow reference engine") == 1
