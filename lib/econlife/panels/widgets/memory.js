// Keeps the page's settings in this tab of the browser, and hands them to a new kernel after a reload.
function initialize({ model }) {
  const key = `econlife ${model.get("key")}`;
  const stored = sessionStorage.getItem(key);
  model.on("change:settings", () => sessionStorage.setItem(key, model.get("settings")));
  if (stored) model.send({ stored });
}

export default { initialize, render() {} };
