#!/bin/sh
# Compiles and links the shaders with the reference compiler, in variants that between them take
# every branch of the preprocessor. The names are those that src/render/gl/program.c defines.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints files of shaders/ with their #include lines filled in, as src/render/gl/shader.c does.
expand() {
    awk 'function show(name,  line, parts) {
        while ((getline line <("shaders/" name)) > 0)
            if (line ~ /^#include/) { split(line, parts, "\""); show(parts[2]) } else print line
        close("shaders/" name)
    }
    BEGIN { for (i = 1; i < ARGC; i++) show(ARGV[i]) }' "$@"
}

# unit OUTPUT DEFINES FILE...
unit() {
    output=$work/$1
    echo '#version 330 core' >"$output"
    for define in $2; do echo "#define ${define%%=*} ${define#*=}" >>"$output"; done
    shift 2
    expand "$@" >>"$output"
}

link() {
    glslangValidator -l "$work"/* >"$work.log" || { cat "$work.log" && exit 1; }
    rm "$work"/* "$work.log"
}

for model in phong blinn lambert; do
    for variant in "0 0" "1 0" "2 0" "2 1" "2 2"; do
        for view in 0 1 2 3 4 5; do
            for on in 0 1; do
                defines="SHADING=${variant% *} NORMALS=${variant#* } VIEW=$view MAPS=$((on * 255))"
                for name in TANGENTS COLORS FRESNEL TWO_SIDED BLENDED ATTENUATION LIGHT_AMBIENT TINTED OWN_SPECULAR; do
                    defines="$defines $name=$on"
                done
                ends=u_light_ends
                [ $on = 1 ] || ends='ivec3(1,2,3)'
                for stage in vert geom frag; do
                    unit "mesh.$stage" "$defines LIGHT_ENDS=$ends" "mesh.$stage"
                    unit "model.$stage" "" surface.glsl "reflection/$model.glsl"
                done
                link
            done
            [ $model = phong ] || break 2
        done
    done
done

for defines in "SAMPLES=1 CLAMPED=0 SRGB=0" "SAMPLES=4 CLAMPED=1 SRGB=1"; do
    unit resolve.vert "" resolve.vert
    unit resolve.frag "$defines" resolve.frag
    link
done
echo "The shaders compile and link."
