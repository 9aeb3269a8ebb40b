from cell_outputs import finish
from docutils import nodes

import mortlib as ml


def test_a_caption_describes_the_chart_just_above_it():
    earlier, chart = nodes.image(uri="a.png", alt="kept"), nodes.image(uri="b.png")
    caption = ml.report.caption("Rates.", alt='A "hump" & a rise.')
    finish(None, nodes.container("", earlier, chart, nodes.raw("", caption.html)), "page")
    assert (earlier["alt"], chart["alt"]) == ("kept", 'A "hump" & a rise.')
