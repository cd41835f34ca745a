// Expands a shader's includes, and hands the text to the driver.
#include "render/gl/shader.h"

#include "base/embedded.h"

#include <string.h>

static const EmbeddedFile *included_by(const char *line, size_t length) {
    static const char directive[] = "#include \"";
    const size_t start = sizeof directive - 1;
    if (length <= start || strncmp(line, directive, start) != 0) return NULL;
    Buffer path = {0};
    buffer_printf(&path, "shaders/%.*s", (int)strcspn(line + start, "\"\n"), line + start);
    const EmbeddedFile *file = embedded_find(path.data);
    buffer_free(&path);
    return file;
}

static void append_expanded(Buffer *source, const char *text) {
    while (*text) {
        const size_t length = strcspn(text, "\n");
        const EmbeddedFile *file = included_by(text, length);
        if (file)
            append_expanded(source, file->data);
        else
            buffer_append(source, text, length);
        buffer_append(source, "\n", 1);
        text += length + (text[length] == '\n');
    }
}

void shader_define(Buffer *prelude, const char *name, int value) {
    buffer_printf(prelude, "#define ");
    // Not toupper, which follows a locale that a script may have set.
    for (; *name; name++)
        *BUFFER_PUSH(*prelude, char) = (char)(*name >= 'a' && *name <= 'z' ? *name - 32 : *name);
    buffer_printf(prelude, " %d\n", value);
}

Buffer shader_source(const char *prelude, const char *text) {
    Buffer source = {0};
    buffer_printf(&source, "#version 330 core\n%s", prelude);
    append_expanded(&source, text);
    return source;
}

bool shader_attach(GLuint program, GLenum stage, const char *prelude, const char *text,
                   Error *error) {
    Buffer source = shader_source(prelude, text);
    const GLchar *whole = buffer_text(&source);
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &whole, NULL);
    glCompileShader(shader);
    buffer_free(&source);
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (compiled)
        glAttachShader(program, shader);
    else
        glGetShaderInfoLog(shader, sizeof error->message, NULL, error->message);
    glDeleteShader(shader);
    return compiled;
}

bool shader_link(GLuint program, Error *error) {
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked) glGetProgramInfoLog(program, sizeof error->message, NULL, error->message);
    return linked;
}
