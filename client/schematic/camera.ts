/** Pans and zooms the circuit in its window. Runs in the page. */
const [SMALLEST, LARGEST] = [0.05, 4];
/** A drawing opens no smaller than can be read, and no larger than looks right beside the text. */
const [READABLE, COMFORTABLE] = [0.6, 1.4];
const PADDING = 16;
/** A press that moves less than this is a click. */
const SLACK = 4;

export const ZOOM_STEP = 1.25;

const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

export class Camera {
  /** Whether the last press was a drag, and so no click. */
  hasDragged = false;
  /** Whether the user has chosen the view. Until then it follows the window's size. */
  isMoved = false;
  private scene?: SVGGElement;
  private x = 0;
  private y = 0;
  private scale = 1;

  constructor(private readonly window: HTMLElement) {
    window.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    let pressed = { x: 0, y: 0 };
    window.addEventListener("pointerdown", ({ x, y }) => {
      pressed = { x, y };
      this.hasDragged = false;
    });
    window.addEventListener("pointermove", ({ x, y, buttons, pointerId }) => {
      if (!buttons || (!this.hasDragged && Math.hypot(x - pressed.x, y - pressed.y) < SLACK)) return;
      this.hasDragged = true;
      window.setPointerCapture(pointerId);
      this.pan(x - pressed.x, y - pressed.y);
      pressed = { x, y };
    });
  }

  attach(scene: SVGGElement): void {
    this.scene = scene;
    this.shift(0, 0);
  }

  pan(right: number, down: number): void {
    this.isMoved = true;
    this.shift(right, down);
  }

  /** About a point of the window, by default its middle. */
  zoom(factor: number, x = this.window.clientWidth / 2, y = this.window.clientHeight / 2): void {
    const change = clamp(this.scale * factor, SMALLEST, LARGEST) / this.scale;
    this.scale *= change;
    this.pan((x - this.x) * (1 - change), (y - this.y) * (1 - change));
  }

  fit(least = SMALLEST): void {
    if (!this.scene) return;
    const { x, y, width, height } = this.scene.getBBox();
    const { clientWidth, clientHeight } = this.window;
    const room = Math.min((clientWidth - 2 * PADDING) / width, (clientHeight - 2 * PADDING) / height);
    this.scale = clamp(room, least, COMFORTABLE);
    this.x = clientWidth / 2 - (x + width / 2) * this.scale;
    this.y = clientHeight / 2 - (y + height / 2) * this.scale;
    this.shift(0, 0);
  }

  /** The whole drawing if it can be read so, and else the stretch around its subject. */
  open(subject: Element): void {
    this.isMoved = false;
    this.fit(READABLE);
    if (!this.scene) return;
    const [all, own, frame] = [this.scene, subject, this.window].map((each) => each.getBoundingClientRect());
    const towards = (start: "left" | "top", end: "right" | "bottom") => {
      const spare = Math.max(0, (all[end] - all[start] - frame[end] + frame[start]) / 2 + PADDING);
      return clamp((frame[start] + frame[end] - own[start] - own[end]) / 2, -spare, spare);
    };
    this.shift(towards("left", "right"), towards("top", "bottom"));
  }

  /** Pans no further than it takes to see an element. */
  reveal(element: Element): void {
    const [own, frame] = [element.getBoundingClientRect(), this.window.getBoundingClientRect()];
    const towards = (start: "left" | "top", end: "right" | "bottom") =>
      Math.max(frame[start] - own[start], Math.min(0, frame[end] - own[end]));
    this.shift(towards("left", "right"), towards("top", "bottom"));
  }

  private shift(right: number, down: number): void {
    this.x += right;
    this.y += down;
    this.scene?.setAttribute("transform", `translate(${this.x} ${this.y}) scale(${this.scale})`);
  }

  /** A pinch on a touch pad comes as the wheel with Ctrl. */
  private onWheel(event: WheelEvent): void {
    event.preventDefault();
    const { ctrlKey, metaKey, deltaX, deltaY, x, y } = event;
    const { left, top } = this.window.getBoundingClientRect();
    if (ctrlKey || metaKey) this.zoom(ZOOM_STEP ** clamp(-deltaY / 30, -1, 1), x - left, y - top);
    else this.pan(-deltaX, -deltaY);
  }
}
