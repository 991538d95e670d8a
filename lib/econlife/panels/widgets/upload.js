// Sends a file in pieces, each once the last has arrived, so that no message nears a server's size limit.
const PIECE_BYTES = 4 * 1024 * 1024;
const PATIENCE_MS = 120_000;

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-button widget-button",
    textContent: "Choose a file",
    onclick: () => input.click(),
  });
  const bar = Object.assign(document.createElement("progress"), { hidden: true });
  const words = Object.assign(document.createElement("span"), { role: "status" });
  el.append(input, button, bar, words);

  let acknowledge = () => {};
  model.on("msg:custom", (reply) => acknowledge(reply));

  function send(message, buffers = []) {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(reject, PATIENCE_MS);
      acknowledge = (reply) => {
        clearTimeout(timer);
        resolve(reply.go_on);
      };
      model.send(message, undefined, buffers);
    });
  }

  async function upload(file) {
    let goOn = await send({ name: file.name, size: file.size });
    for (let start = 0; goOn && start < file.size; start += PIECE_BYTES) {
      bar.value = start / file.size;
      words.textContent = ` ${Math.round(100 * bar.value)}%`;
      goOn = await send({ start }, [await file.slice(start, start + PIECE_BYTES).arrayBuffer()]);
    }
  }

  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    button.disabled = true;
    bar.hidden = false;
    try {
      await upload(file);
      words.textContent = "";
    } catch {
      words.textContent = ` ${file.name} did not arrive whole, and is not used. Choose it again.`;
      model.send({ stopped: true });
    }
    button.disabled = false;
    bar.hidden = true;
    input.value = "";
  };
}

export default { render };
