import pytest

from bspet_core.colours import PALETTE, named_colour, product_colours, text_on
from bspet_core.model.book import OrderBook, Product


def colours_of(*products):
    return product_colours(OrderBook((), tuple(Product(each) if isinstance(each, str) else each for each in products)))


@pytest.mark.parametrize(
    ("english", "spanish"),
    [("Black", "Tinta NEGRA"), ("Sky blue", "Azul cielo"), ("Light brown", "Marrón claro"), ("RED-5L", "Salsa roja")],
)
def test_a_product_named_for_a_colour_gets_it_in_either_language(english, spanish):
    assert named_colour(english) == named_colour(spanish) is not None


def test_black_is_dark_and_white_is_light_with_text_that_reads_on_them():
    colours = colours_of("Black", "White")
    assert max(bytes.fromhex(colours["Black"][1:])) < 60 < 240 < min(bytes.fromhex(colours["White"][1:]))
    assert (text_on(colours["Black"]), text_on(colours["White"])) == ("#FFFFFF", "#000000")


def test_a_products_own_colour_wins_and_others_take_the_palette():
    colours = colours_of(Product("Black", colour="#123456"), "Shredded", Product("Whey", colour="url(x)"))
    assert colours == {"Black": "#123456", "Shredded": PALETTE[0], "Whey": PALETTE[1]}


def test_products_named_for_one_colour_can_be_told_apart():
    assert len(set(colours_of("White gloss", "White matt", "White satin").values())) == 3
