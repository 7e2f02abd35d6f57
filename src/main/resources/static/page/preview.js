// Thumbnails. An image is drawn onto a small canvas and then released, so that a folder of photos
// costs little memory and no URL of this origin is left pointing at a user's SVG.

import { extension } from './format.js';
import { Lane } from './lane.js';

const IMAGES = ['png', 'jpg', 'jpeg', 'gif', 'webp', 'avif', 'bmp', 'svg'];
const SIDE = 120;
const lane = new Lane(1);
const loaders = new WeakMap();

const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting) {
      watcher.unobserve(target);
      // A file that cannot be fetched or decoded keeps its label.
      lane.add(() => draw(target).catch(() => {}));
    }
  }
});

export function showLabel(thumb, name) {
  const label = extension(name);
  thumb.textContent = label.length > 0 && label.length <= 4 ? label : 'file';
  thumb.setAttribute('aria-hidden', 'true');
}

/** If `name` is an image's, replaces the label by the Blob from `load()` once it is in view. */
export function showPreview(thumb, name, load) {
  if (IMAGES.includes(extension(name))) {
    loaders.set(thumb, load);
    watcher.observe(thumb);
  }
}

async function draw(thumb) {
  if (!thumb.isConnected) return;
  const image = new Image();
  image.src = URL.createObjectURL(await loaders.get(thumb)());
  try {
    await image.decode();
    const scale = SIDE / Math.min(image.width, image.height);
    const [width, height] = [image.width * scale, image.height * scale];
    const canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
    const pen = canvas.getContext('2d');
    pen.imageSmoothingQuality = 'high';
    pen.drawImage(image, (SIDE - width) / 2, (SIDE - height) / 2, width, height);
    thumb.replaceChildren(canvas);
  } finally {
    URL.revokeObjectURL(image.src);
  }
}
