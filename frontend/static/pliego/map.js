// Pans and zooms the map, by moving its viewBox. The view lasts while lines and plants are chosen in the same run.
const MOST_ZOOM = 12;
const DRAG_PIXELS = 4;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function enliven(map) {
  const svg = map.querySelector("svg");
  const { width, height } = svg.viewBox.baseVal;
  const key = `map:${location.pathname}`;
  const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
  let view = JSON.parse(sessionStorage.getItem(key)) ?? { x: 0, y: 0, zoom: 1 };
  let grip = null;
  let dragged = false;

  function show(x, y, zoom) {
    view = { x: clamp(x, 0, width - width / zoom), y: clamp(y, 0, height - height / zoom), zoom };
    svg.setAttribute("viewBox", `${view.x} ${view.y} ${width / zoom} ${height / zoom}`);
    svg.classList.toggle("zoomed", zoom > 1);
    sessionStorage.setItem(key, JSON.stringify(view));
  }

  // What lies at these fractions of the frame stays where it is.
  function zoomBy(factor, across = 0.5, down = 0.5) {
    const zoom = clamp(view.zoom * factor, 1, MOST_ZOOM);
    const lost = 1 / view.zoom - 1 / zoom;
    show(view.x + across * width * lost, view.y + down * height * lost, zoom);
  }

  function panBy(right, down) {
    const scale = width / view.zoom / svg.getBoundingClientRect().width;
    show(view.x + right * scale, view.y + down * scale, view.zoom);
  }

  for (const button of map.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoomBy(Number(button.dataset.zoom)));
  }
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const box = svg.getBoundingClientRect();
    zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, (event.clientX - box.x) / box.width, (event.clientY - box.y) / box.height);
  }, { passive: false });
  map.addEventListener("keydown", (event) => {
    if (view.zoom === 1 || !(event.key in ARROWS)) return;
    event.preventDefault();
    panBy(...ARROWS[event.key].map((step) => step * 60));
  });
  // A line reached by Tab may lie outside the frame.
  svg.addEventListener("focusin", ({ target }) => {
    if (!target.matches("a:focus-visible")) return;
    const box = target.getBBox();
    show(box.x + (box.width - width / view.zoom) / 2, box.y + (box.height - height / view.zoom) / 2, view.zoom);
  });
  svg.addEventListener("pointerdown", (event) => { grip = event; dragged = false; });
  svg.addEventListener("pointermove", (event) => {
    if (!grip || !event.buttons || view.zoom === 1) return;
    const [right, down] = [grip.clientX - event.clientX, grip.clientY - event.clientY];
    if (!dragged && Math.hypot(right, down) < DRAG_PIXELS) return;
    panBy(right, down);
    grip = event;
    dragged = true;
  });
  svg.addEventListener("click", (event) => { if (dragged && event.detail) event.preventDefault(); });
  svg.addEventListener("dragstart", (event) => event.preventDefault());
  map.querySelector(".zoom").hidden = false;
  show(view.x, view.y, view.zoom);
}

function enlivenNew() {
  for (const controls of document.querySelectorAll(".map .zoom[hidden]")) enliven(controls.parentElement);
}

enlivenNew();
document.addEventListener("htmx:afterSettle", enlivenNew);
