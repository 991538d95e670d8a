// Tells the kernel of Enter in any box beside it. The key comes up only after the box has sent its new text.
function render({ model, el }) {
  const pressed = ({ key, target }) => {
    if (key === "Enter" && target.type === "text" && el.parentElement?.contains(target)) model.send({});
  };
  document.addEventListener("keyup", pressed, true);
  return () => document.removeEventListener("keyup", pressed, true);
}

export default { render };
