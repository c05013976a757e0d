const template = JSON.parse(document.getElementById("template").textContent);
const config = {
  responsive: true,
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};
// On a touch screen a drag must scroll the page, until a tool is picked from the plot's bar.
const defaults = matchMedia("(pointer: coarse)").matches ? { dragmode: false } : {};

// One plot at a time, so that the verdict can be read while a long page is still being drawn.
(async () => {
  for (const plot of document.querySelectorAll(".plot")) {
    await new Promise((resume) => setTimeout(resume));
    const { data, layout } = JSON.parse(plot.nextElementSibling.textContent);
    await Plotly.newPlot(plot, data, { ...defaults, ...layout, template }, config);
  }
})();
