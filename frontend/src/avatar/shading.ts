// The light of `motion/figure/render.py`'s still pictures. It is worked out for each vertex and not for each
// pixel, because a computer with no graphics card needs its time for tracking.
import { Color, ShaderMaterial } from "three";
import { token } from "../shared/dom";
import type { Look } from "./pose";

const LIGHT = /* glsl */ `
  float wrapped(vec3 normal, vec3 lamp) {
    return max(0.0, (dot(normal, normalize(lamp)) + 0.2) / 1.2);
  }
  vec3 lit(vec3 albedo, vec3 normal) {
    float up = 0.5 + 0.5 * dot(normal, viewMatrix[1].xyz);
    vec3 light = mix(vec3(0.27, 0.25, 0.23), vec3(0.46, 0.47, 0.49), up)
      + vec3(0.66, 0.63, 0.58) * wrapped(normal, vec3(-0.5, 0.6, 0.7))
      + vec3(0.15, 0.16, 0.18) * wrapped(normal, vec3(0.8, 0.0, 0.45));
    return pow(albedo * light, vec3(1.0 / 2.2));
  }`;

/** For geometry with a `color` for each vertex. */
export function propMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    vertexColors: true,
    uniforms: { opacity: { value: 1 } },
    vertexShader: /* glsl */ `
      varying vec3 shade;
      ${LIGHT}
      void main() {
        shade = lit(color, normalize(normalMatrix * normal));
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
    fragmentShader: /* glsl */ `
      uniform float opacity;
      varying vec3 shade;
      void main() { gl_FragColor = vec4(shade, opacity); }`,
  });
}

/** `marks` says how much of a vertex is working, at fault (striped), unseen and in a sock. */
export function figureMaterial({ skin, sock, mark, mark_share }: Look): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: {
      skin: { value: new Color(skin) },
      sock: { value: new Color(sock) },
      working: { value: new Color(mark) },
      fault: { value: new Color(token("danger")) },
      unseen: { value: new Color(token("figure-unseen")) },
    },
    vertexShader: /* glsl */ `
      #include <skinning_pars_vertex>
      attribute vec4 _paint;
      attribute vec4 marks;
      uniform vec3 skin, sock, working, fault, unseen;
      varying vec3 shade;
      varying vec2 stripes;
      ${LIGHT}
      void main() {
        #include <skinbase_vertex>
        mat4 skinning = bindMatrixInverse * (skinWeight.x * boneMatX + skinWeight.y * boneMatY
          + skinWeight.z * boneMatZ + skinWeight.w * boneMatW) * bindMatrix;
        vec4 seen = modelViewMatrix * vec4((skinning * vec4(position, 1.0)).xyz, 1.0);
        vec3 albedo = pow(_paint.rgb, vec3(2.2)) * mix(vec3(1.0), skin, _paint.a);
        albedo = mix(albedo, sock, marks.w);
        albedo = mix(albedo, working, ${mark_share.toFixed(2)} * marks.x);
        albedo = mix(albedo, unseen, 0.55 * marks.z);
        albedo = mix(albedo, fault, 0.9 * marks.y);
        shade = lit(albedo, normalize(normalMatrix * mat3(skinning) * normal));
        stripes = vec2(marks.y, 13.0 * (seen.x + seen.y));
        gl_Position = projectionMatrix * seen;
      }`,
    fragmentShader: /* glsl */ `
      varying vec3 shade;
      varying vec2 stripes;
      void main() {
        float stripe = smoothstep(0.28, 0.36, abs(fract(stripes.y) - 0.5));
        gl_FragColor = vec4(mix(shade, vec3(1.0), 0.8 * stripe * step(0.5, stripes.x)), 1.0);
      }`,
  });
}
