"""Pictures in a real kernel, where matplotlib's backend is first loaded by one of our figures."""

from jupyter_client.manager import start_new_kernel

CELLS = [
    "import econlife as el; life = el.economic_life(price=900, cost=[100, 300, 500, 700])",
    "life.plot();",
    "life.plot();",
    "import matplotlib.pyplot as plt; plt.plot([1, 2]);",
    "el.fit_curve([1, 2, 3, 4], [5, 7, 9, 12], 'linear').plot(); life.plot();",
]


def test_every_picture_shows_in_a_new_kernel(tmp_path):
    manager, client = start_new_kernel(cwd=str(tmp_path))
    pictures = []
    try:
        for cell in CELLS:
            messages = []
            client.execute_interactive(cell, timeout=120, output_hook=messages.append)
            kinds = [kind for message in messages for kind in message["content"].get("data", {})]
            pictures.append(sum(kind.startswith("image/") for kind in kinds))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert pictures == [0, 1, 1, 1, 2]
