# Build with `make book` or `lotsched book`, which execute the notebooks with papermill first.
title: Lot scheduling, rederived
author: the lotsched contributors
copyright: "2026"
exclude_patterns: [".*", _build]
only_build_toc_files: true

execute:
  execute_notebooks: "off"
  stderr_output: remove

launch_buttons:
  binderhub_url: ""
  colab_url: ""
  notebook_interface: ""

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  extra_extensions:
    - lotbook.builder.guard
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    html_context: {default_mode: auto}
    html_css_files: [book.css, print.css]
    html_js_files: [anchor.js, live.js, page.js, [typesetting.js, {defer: defer, priority: 400}]]
    # Summaries are fetched, which browsers forbid on file://.
    html_show_search_summary: false
    html_static_path: [book/static]
    myst_heading_anchors: 3
    napoleon_use_ivar: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
    # Types from other libraries have no page here to link to.
    nitpick_ignore_regex: [["py:class", ".*"]]
