"""A commit as a clean clone has it, on which none of the user's git settings, hooks or tags has a bearing."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

from build_job import BuildError, Submodule, is_inside
from name_clashes import Names
from stand_ins import for_missing_object

# In the checkout's own config, so that they hold for a backend's calls of git too.
SETTINGS = f"""[core]
autocrlf = false
eol = lf
attributesFile = {os.devnull}
excludesFile = {os.devnull}
hooksPath = {os.devnull}
fsmonitor = false
"""
LINK, SUBMODULE = "120000", "160000"


class Checkout:
    def __init__(self, objects: Path, commit: str, root: Path, converts: bool) -> None:
        """Unless it `converts`, not even the commit's attributes change a byte."""
        self.commit, self.root, self.converts = commit, root, converts
        shutil.rmtree(root, ignore_errors=True)
        root.mkdir()
        self.git("init", "--quiet", "--template=", f"--object-format={'sha256' if len(commit) == 64 else 'sha1'}")
        with (root / ".git/config").open("a") as config:
            config.write(SETTINGS)
        (root / ".git/objects/info/alternates").write_text(f"{objects}\n")
        (root / ".git/info").mkdir()
        (root / ".git/info/attributes").write_text("" if converts else "* -text -ident !eol !working-tree-encoding\n")
        self.git("update-ref", "--no-deref", "HEAD", commit)

        listed = [record.split("\t", 1) for record in self.git("ls-tree", "-r", "-z", commit).split("\0") if record]
        self.modes = {path: entry.split()[0] for entry, path in listed}
        Names(str(root)).claim(self.modes)
        blobs = {path: entry.split()[2] for entry, path in listed if self.modes[path] != SUBMODULE}
        found = self.git("cat-file", "--batch-check", given="".join(f"{blob}\n" for blob in blobs.values()))
        absent = {line.split()[0] for line in found.splitlines() if line.endswith(" missing")}
        self.missing = {path: for_missing_object(blob) for path, blob in blobs.items() if blob in absent}

        self.git("read-tree", commit)
        for path, content in self.missing.items():
            blob = self.git("hash-object", "-w", "--stdin", given=content.decode()).strip()
            self.git("update-index", "--cacheinfo", "100644", blob, path)
        self.git("checkout-index", "--all", "--force", "--index")
        self.lfs_files = [path for path in self.git("ls-files", "-z", ":(attr:filter=lfs)").split("\0") if path]

    def add_submodules(self, submodules: list[Submodule]) -> None:
        """Lays them out as `git submodule update` does, since a backend may ask git for their files."""
        parents = [(".", self, self.root / ".git")]
        for submodule in submodules:
            path, name = submodule["path"], submodule["name"]
            if "gitDir" not in submodule or any((self.root / path).glob("*")):
                continue
            inner = Checkout(Path(submodule["gitDir"], "objects"), submodule["commit"], self.root / path, self.converts)
            _, parent, parent_dir = next(one for one in reversed(parents) if is_inside(path, one[0]))
            git_dir = parent_dir / "modules" / name
            git_dir.parent.mkdir(parents=True, exist_ok=True)
            (inner.root / ".git").rename(git_dir)
            (inner.root / ".git").write_text(f"gitdir: {os.path.relpath(git_dir, inner.root)}\n")
            parent.git("config", f"submodule.{name}.active", "true")
            parents.append((path, inner, git_dir))
            self.modes.update({f"{path}/{file}": mode for file, mode in inner.modes.items()})
            self.missing.update({f"{path}/{file}": note for file, note in inner.missing.items()})
            self.lfs_files += [f"{path}/{file}" for file in inner.lfs_files]

    def reset(self) -> None:
        """Undoes a build, which is much quicker than a new checkout."""
        self.git("clean", "-ffdxq")
        self.git("checkout-index", "--all", "--force", "--index")
        shutil.rmtree(self.root / ".git/refs/tags", ignore_errors=True)

    def paths(self, mode: str) -> list[str]:
        return [path for path in self.modes if self.modes[path] == mode]

    def target_of(self, link: str) -> str:
        return os.path.relpath(os.path.realpath(self.root / link), os.path.realpath(self.root))

    def git(self, *arguments: str, given: str = "") -> str:
        own = {name: value for name, value in os.environ.items() if not name.startswith(("GIT_", "XDG_"))}
        env = {**own, "HOME": os.devnull, "GIT_CONFIG_NOSYSTEM": "1", "GIT_ATTR_NOSYSTEM": "1"}
        done = subprocess.run(["git", *arguments], cwd=self.root, env=env, input=given.encode(), stdout=subprocess.PIPE)
        if done.returncode != 0:
            raise BuildError(f"git {arguments[0]} failed in a checkout of {self.commit}")
        return os.fsdecode(done.stdout)
