#include "import/assimp/materials.h"

#include "import/assimp/wire.h"

#include <assimp/material.h>
#include <string.h>

static const struct aiMaterialProperty *find(const struct aiMaterial *material, const char *key,
                                             unsigned map) {
    for (unsigned i = 0; i < material->mNumProperties; i++) {
        const struct aiMaterialProperty *property = material->mProperties[i];
        if (property->mSemantic == map && !property->mIndex && !strcmp(property->mKey.data, key))
            return property;
    }
    return NULL;
}

static void read_into(const struct aiMaterialProperty *property, void *value, size_t size) {
    if (property && property->mDataLength == size) memcpy(value, property->mData, size);
}

static unsigned leading_map(const struct aiMaterial *material) {
    static const unsigned maps[] = {aiTextureType_DIFFUSE, aiTextureType_EMISSIVE,
                                    aiTextureType_NORMALS, aiTextureType_SPECULAR};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        if (find(material, _AI_MATKEY_TEXTURE_BASE, maps[i])) return maps[i];
    return aiTextureType_UNKNOWN;
}

UvLayout materials_uv_layout(const struct aiMaterial *material) {
    const unsigned map = leading_map(material);
    UvLayout layout = {.u = {1, 0, 0}, .v = {0, 1, 0}};
    struct aiUVTransform given = {0};
    read_into(find(material, _AI_MATKEY_UVWSRC_BASE, map), &layout.set, sizeof layout.set);
    read_into(find(material, _AI_MATKEY_UVTRANSFORM_BASE, map), &given, sizeof given);
    if (given.mRotation == 0) return layout;

    // assimp restates glTF's offset for a turn about the centre, and that is undone first.
    const double c = cos(-(double)given.mRotation), s = sin(-(double)given.mRotation);
    const double width = given.mScaling.x, height = given.mScaling.y;
    const double right = given.mTranslation.x - width * (1 + s - c) / 2;
    const double down = height * (s + c - 1) / 2 + 1 - height - given.mTranslation.y;
    // KHR_texture_transform, with V running upwards on both sides.
    return (UvLayout){layout.set,
                      {c * width, -s * height, s * height + right},
                      {s * width, c * height, 1 - c * height - down}};
}

void materials_send(const struct aiScene *scene) {
    for (unsigned m = 0; m < scene->mNumMaterials; m++) {
        const struct aiMaterial *material = scene->mMaterials[m];
        const Span leading = {"leading", strlen("leading")};
        wire_write((Record){RECORD_PROPERTY, m, leading_map(material), leading, {NULL, 0}});
        for (unsigned i = 0; i < material->mNumProperties; i++) {
            const struct aiMaterialProperty *property = material->mProperties[i];
            const Span key = {property->mKey.data, property->mKey.length};
            const Span value = {property->mData, property->mDataLength};
            if (!property->mIndex)
                wire_write((Record){RECORD_PROPERTY, m, property->mSemantic, key, value});
        }
    }
    for (unsigned i = 0; i < scene->mNumTextures; i++) {
        // With no height, it is a file of `mWidth` bytes.
        const struct aiTexture *texture = scene->mTextures[i];
        const Span file = {(const char *)texture->pcData, texture->mWidth};
        if (!texture->mHeight && file.bytes)
            wire_write((Record){.kind = RECORD_IMAGE, .owner = i, .body = file});
    }
}
