# SPDX-License-Identifier: GPL-2.0
"""Sphinx settings. `make docs` fetches the kernel's kernel-doc and names it in SERCOS_KSRC."""

import os
import sys
from pathlib import Path

kernel_source = Path(os.environ["SERCOS_KSRC"])
sys.path.insert(0, str(kernel_source / "Documentation" / "sphinx"))

project = "SERCOS II master for Linux"
extensions = ["kerneldoc"]
primary_domain = "c"
highlight_language = "none"
html_show_copyright = False

kerneldoc_bin = str(kernel_source / "scripts" / "kernel-doc")
kerneldoc_srctree = str(Path(__file__).resolve().parents[1])
# Without this, kernel-doc's own complaints would not count as warnings.
os.environ["KDOC_WERROR"] = "1"
os.environ["srctree"] = kerneldoc_srctree

c_id_attributes = ["__force", "__iomem", "__must_check", "__packed", "__rcu", "__user"]
